// schema.d.ts is generated from schemas/sidecar.openapi.yaml by "npm run types".
import type { components } from './schema'

type Schemas = components['schemas']

export type Catalog = Schemas['Catalog']
export type Category = Schemas['Category']
export type Changes = Schemas['Changes']
export type Check = Schemas['Check']
export type Choice = Schemas['Choice']
export type Conversation = Schemas['Conversation']
export type Decoding = Schemas['Decoding']
export type Exposure = Schemas['Exposure']
export type FileLayout = Schemas['FileLayout']
export type FileOptions = Schemas['FileOptions']
export type ListName = Schemas['ListName']
export type LocalDocument = Schemas['Document']
export type Message = Schemas['Message']
export type Name = Schemas['Name']
export type NameFile = Schemas['NameFile']
export type NeverShareChange = Schemas['NeverShareChange']
export type NewsItem = Schemas['NewsItem']
export type Notice = Schemas['Notice']
export type Preview = Schemas['Preview']
export type Publication = Schemas['Publication']
export type Result = Schemas['Result']
export type Search = Schemas['Search']
export type Selection = Schemas['Selection']
export type Settings = Schemas['Settings']
export type Status = Schemas['Status']
export type Ticket = Schemas['Ticket']
export type Waiting = Schemas['Waiting']
export type Watch = Schemas['Watch']
export type Work = Schemas['Work']

export interface Problem {
  code: string
  detail: string
}

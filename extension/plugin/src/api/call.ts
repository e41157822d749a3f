import { host } from '../host'
import type { paths } from './schema'

type Method = 'get' | 'post' | 'put' | 'delete'
type Json<Content> = Content extends { content: { 'application/json': infer Value } } ? Value : undefined
type PathsWith<M extends Method> = { [P in keyof paths]: paths[P][M] extends { responses: unknown } ? P : never }[keyof paths]
type Answer<Operation> = Operation extends { responses: infer R } ? Json<R[Exclude<keyof R, 'default'>]> : never
type Body<Operation> = Operation extends { requestBody: infer B } ? [body: Json<B>] : []
type Arguments<P, Operation> = P extends `${string}{${string}` ? [parameter: string, ...Body<Operation>] : Body<Operation>

/** Calls the sidecar. The compiler holds each path, body and answer to the OpenAPI description. */
export function call<M extends Method, P extends PathsWith<M>>(
  method: M,
  path: P,
  ...rest: Arguments<P, paths[P][M]>
): Promise<Answer<paths[P][M]>> {
  const values: unknown[] = [...rest]
  const filled = path.replace(/\{\w+\}/, () => encodeURIComponent(String(values.shift())))
  return host.send(method.toUpperCase(), filled, values[0]) as Promise<Answer<paths[P][M]>>
}

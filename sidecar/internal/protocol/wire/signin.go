package wire

// CodeSignInBroken is a failed sign-in that only the operator can mend: the account is not at fault.
const CodeSignInBroken Code = "sign_in_broken"

// LowestSignInPort keeps a fixed port for the sign-in's callback out of the system's range.
const LowestSignInPort = 1024

// bitAnd, bitOr, bitXor, bitNot, shiftLeft and shiftRight on Int. The type checker provides them to whoever opens this.
module util/bits

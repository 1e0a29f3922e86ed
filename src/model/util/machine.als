// Int8 to UInt64, with their conversions and operations. The type checker provides them to whoever opens this.
module util/machine

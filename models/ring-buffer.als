// A ring buffer whose `UInt8` counters run freely and wrap. The slot of a counter is its remainder by the capacity.

open util/machine

one sig Buffer { capacity, read, written: one UInt8 }

fun used: UInt8 { minus[Buffer.written, Buffer.read] }
fun slot[counter: UInt8]: UInt8 { rem[counter, Buffer.capacity] }

fact { Buffer.capacity > uint8[0] and used =< Buffer.capacity }

pred isUnread[counter: UInt8] { minus[counter, Buffer.read] < used }

pred pushIsSafe {
  used < Buffer.capacity implies no counter: UInt8 | isUnread[counter] and slot[counter] = slot[Buffer.written]
}

pred isPowerOfTwo[n: UInt8] { bitAnd[n, minus[n, uint8[1]]] = uint8[0] }

// False: when the counter wraps at 256, the slots jump, and a push overwrites what has not been read.
check anyCapacity { pushIsSafe } expect 1

check powerOfTwo { isPowerOfTwo[Buffer.capacity] implies pushIsSafe } expect 0

run wrapped { Buffer.written < Buffer.read and used = uint8[3] } expect 1

open util/machine

sig Frame { length: one UInt16, checksum: lone UInt8 }

run { uint8[300] = uint8[44] and int8[200] = int8[-56] and uint64[int8[-1]] = uint64[18446744073709551615] } expect 1
run wrapsInEveryMode { plus[uint8[255], uint8[1]] = uint8[0] and div[int8[-128], int8[-1]] = int8[-128] } expect 1 -- case: wrap=1 exact=1
run { uint8[200] > uint8[100] and int8[200] < int8[100] } expect 1
run { shiftRight[int8[-128], uint8[200]] = int8[-1] and shiftRight[uint8[128], uint8[7]] = uint8[1] } expect 1
run { div[uint8[9], uint8[0]] = uint8[255] and rem[uint8[9], uint8[0]] = uint8[9] } expect 0 -- case: wrap=1 exact=0
run { toInt[uint8[5]] = 5 and uint8[plus[2, 3]] = uint8[5] } expect 1
run { toInt[uint8[24]] > 7 } expect 0 -- case: wrap=0 exact=1 warns=overflow-hides-instance
run { some f: Frame | f.length > uint16[60000] } for 3 but 2 Int expect 1
run anEmptyValueIsZero { some f: Frame | no f.checksum and plus[f.checksum, uint8[1]] = uint8[1] } expect 1
check { all f: Frame | uint16[uint8[f.length]] = f.length } expect 1
check { all f: Frame | uint16[uint8[f.length]] = bitAnd[f.length, uint16[255]] } expect 0
run aZeroDivisorIsSkipped { all d: UInt8 | div[d, d] = uint8[1] } expect 1 -- case: wrap=0 exact=1
run { some mask: UInt32 | all x: UInt32 | bitAnd[x, mask] = x } expect 1

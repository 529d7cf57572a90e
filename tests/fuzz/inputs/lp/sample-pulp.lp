\* names *\
Maximize
OBJ: 2 1st + on_08:00 + bin
Subject To
CAP_==_1: 1st + on_08:00 + bin + 3 end <= 7.5
Bounds
 0 <= 1st
 -2 <= on_08:00 <= 3
 0 <= end
Generals
1st
end
Binaries
bin
SOS
S1:: 
 bin: 1
 end: 2
End

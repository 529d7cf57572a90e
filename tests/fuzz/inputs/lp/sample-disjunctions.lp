\ The optimum is 31.5.
Maximize
 gain: - 4 open + 3 crates[a-1] + bulk + low + 2 gen + 3 end
Subject To
 shut: open = 0 -> crates[a-1] <= 2
 -inf <= low + end <= 9
 empty: >= -1
Lazy Constraints
 room: crates[a-1] + bulk <= 9.5
User Cuts
 low + gen <= 4
Bounds
 4 <= bulk <= 8
 low <= 2
 gen <= 2
 end <= 1.5
Generals
 crates[a-1]
 gen
Binaries
 open
Semi-Continuous
 bulk
SOS
 S1:: bulk:1 gen:2
 steps: S2 :: low: 1 end: 3 gen: 2
End

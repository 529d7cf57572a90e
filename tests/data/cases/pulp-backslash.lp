\* p *\
Minimize
OBJ: - 18 RANGES - 19 semi + 20 v0
Subject To
a\b: - 0.75 RANGES + v0 = -3
r0: 18 RANGES + 9.25 v0 >= 8
r2: 7.5 RANGES + 36 semi + 6 v0 = 5.25
Bounds
 RANGES free
 -7 <= semi <= -2
 2 <= v0
Generals
RANGES
End

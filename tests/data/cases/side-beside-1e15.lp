Maximize
 obj: x
Subject To
 c: x + 1e15 y - 1e15 z <= 0.00001
 d: z - y <= 0
Bounds
 1 <= y <= 2
 z <= 5
Generals
 y z
End

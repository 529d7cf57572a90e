Maximize
 obj: x
Subject To
 c: x >= 0
Bounds
 x <= 9007199254740993
Generals
 x
End

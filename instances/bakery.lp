\ Which ovens to heat, and how much bread and cake to bake in them. The optimum is 237.
Maximize
 profit: 3 bread + 7 cake - 40 small_oven - 65 large_oven
Subject To
 hours: bread + 3 cake - 50 small_oven - 110 large_oven <= 0
 flour: 2 bread + cake <= 150
Bounds
 cake <= 20
Binary
 small_oven large_oven
End

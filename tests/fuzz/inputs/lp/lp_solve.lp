/* Objective function */
max: 3x + 2y;
c1: x + y <= 4;

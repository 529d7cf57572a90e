* Two integers and a real.
NAME          SAMPLE
OBJSENSE
    MAX
ROWS
 N  gain
 L  room
 G  need
 E  link
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    a         gain      3              room      2
    a         need      1
    b         gain      2              room      1
    b         link      1
    MARKER    'MARKER'                 'INTEND'
    c         gain      0.5            link      -1
RHS
    rhs       room      9              need      1
    rhs       gain      -10
RANGES
    range     link      2
BOUNDS
 UP bound     a         4
 UI bound     b         3
 FR bound     c
ENDATA

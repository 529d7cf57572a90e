*SENSE:Maximize
* The optimum is 31.5.
NAME
ROWS
 N  gain
 L  $shut
LAZYCONS
 L  room
USERCUTS
 L  cut
COLUMNS
    open      gain      -4
    crates    gain      3              $shut     1
    crates    room      1              $ A comment.
    bulk      gain      1              room      1
    *low      gain      1              cut       1
    mid       gain      2              cut       1
    high      gain      0.3D+01
RHS
    rhs       $shut     2              room      9.5
    rhs       cut       4
BOUNDS
 BV bound     open
 LI bound     crates    0
 LO bound     bulk      4
 SC bound     bulk      8
 UP bound     *low      2
 UI bound     mid       2
 UP bound     high      1.5
SOS
 S1 SOS       either    1
    bulk:1
    mid:2
 S2 steps
    steps     *low      1
    steps     high      3
    steps     mid       2
INDICATORS
 IF $shut     open      0
ENDATA

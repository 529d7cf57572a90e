<instance format="XCSP3" type="COP">
<variables><array id="x" size="[2][2]"><domain for="x[0][]"> -1..3 </domain><domain for="others"> 0..2 </domain></array></variables>
<constraints>
<intension> or(eq(div(x[0][0],x[0][1]),2),imp(x[1][0],lt(pow(2,x[0][1]),3))) </intension>
<allDifferent><matrix> (x[0][0],x[0][1])(x[1][0],x[1][1]) </matrix></allDifferent>
</constraints>
<objectives><maximize> if(x[1][1],mod(7,x[0][0]),-1) </maximize></objectives>
</instance>

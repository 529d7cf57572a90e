<instance format="XCSP3" type="CSP">
  <!-- Six queens, one in each column, and no two on a row or a diagonal. -->
  <variables>
    <array id="row" size="[6]"> 1..6 </array>
  </variables>
  <constraints>
    <allDifferent> row[] </allDifferent>
    <allDifferent> row[0] add(row[1],1) add(row[2],2) add(row[3],3) add(row[4],4) add(row[5],5) </allDifferent>
    <allDifferent> row[0] sub(row[1],1) sub(row[2],2) sub(row[3],3) sub(row[4],4) sub(row[5],5) </allDifferent>
  </constraints>
</instance>

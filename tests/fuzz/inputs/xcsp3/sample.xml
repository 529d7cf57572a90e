<instance format="XCSP3" type="COP">
<variables>
<array id="x" size="[2][2]"> 0..3 </array>
<var id="y"> 1 3 5 </var>
<var id="z" as="y"/>
</variables>
<constraints>
<allDifferent> x[][] </allDifferent>
<block><group>
<intension> ne(add(%0,1),%1) </intension>
<args> y x[0][0] </args>
<args> x[1][1] z </args>
</group></block>
<extension><list> y z x[0][1] </list><supports> (1,*,2)(3,5,*) </supports></extension>
<sum><list> x[0][] y </list><coeffs> 1 2 3 </coeffs><condition> (ge,9) </condition></sum>
<count><list> x[1][] </list><values> 0 </values><condition> (le,1) </condition></count>
<element><list> x[1][0] y z x[1][1] </list><index> x[0][0] </index><value> 1 </value></element>
<ordered><list> y z </list><operator> le </operator></ordered>
<lex><list> x[0][] </list><list> x[1][] </list><operator> lt </operator></lex>
</constraints>
<objectives><minimize type="sum"><list> y z </list></minimize></objectives>
</instance>

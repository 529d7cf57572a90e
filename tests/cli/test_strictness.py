"""Every token is either understood or refused."""

import pytest
from program import myrmex, refusal, solve, write

X = '<array id="x" size="[3]"> 0..20 </array>'


def instance(constraints="", variables=X, attributes='type="CSP"', after=""):
    parts = f"<variables>{variables}</variables><constraints>{constraints}</constraints>"
    return f"<instance {attributes}>{parts}</instance>{after}"


@pytest.mark.parametrize(
    "name, text, message",
    [
        ("a.cnf", "p cnf 2 1 2\n1 0\n", "a.cnf:1: expected the end of the header, found '2'"),
        ("a.cnf", "p cnf 2 1\n1 0\n%\n0\n-1 0\n", "a.cnf:5: expected the end of the file"),
        ("a.wcnf", "p wcnf 2 1 9 1\n2 1 0\n", "expected the end of the header"),
        ("a.col", "p edge 3 1 7\ne 1 2\n", "expected the end of the header"),
        ("a.mmkp", "2 1 1\n9\n1\n4 1\n1\n5 1\n", "a.mmkp:5: expected the group's number"),
        ("a.mmkp", "1 1 1\n9\n1\n4 1 k\n", "expected the end of the data, found 'k'"),
        ("a.mmkp", "1 1 1\n9\n1\n4 1\n2,5 1\n", "expected the end of the data"),
        ("a.clsp", "1 1\n9\n1 1 1 1\n5\nmore\n6\n", "a.clsp:6: expected the end of the data"),
    ],
)
def test_left_over_tokens_and_wrong_counts(name, text, message):
    assert message in refusal("solve", write(name, text))


@pytest.mark.parametrize(
    "name, text, message",
    [
        ("a.cnf", "p cnf 2 1\n1 0 2 0\n", "announces 1 clauses, and the file has 2"),
        ("a.wcnf", "p wcnf 2 1 9\n2 1 0\n3 2 0\n", "announces 1 clauses"),
        ("a.wcnf", "3 1\n4 2 0\n", "is a 0 missing"),
        ("a.wcnf", "3 1 0 2 0\n", "is a 0 missing"),
        ("a.col", "p edge 3 1\ne 1 2\ne 2 3\n", "announces 1 edges, and the file has 2"),
        ("a.wcsp", "a 1 2 0 9\n3\n", "domains of up to 2 values, and one has 3"),
        ("a.opb", "* #variable= 1 #constraint= 1\n+1 x1 >= 1 ;\n+1 x1 >= 0 ;\n", "1 constraints"),
        ("a.opb", "* #variable= 1 #constraint= 1\n+1 x1 +1 xl >= 1 ;\n", "1 variables"),
    ],
)
def test_more_than_a_header_announces_is_read_with_a_warning(name, text, message):
    assert message in myrmex("solve", write(name, text)).stderr


@pytest.mark.parametrize("edges", [1, 2, 3, 6])
def test_a_graphs_header_may_count_repeats_or_not(edges):
    assert solve(write("a.col", f"p edge 2 {edges}\ne 1 2\ne 2 1\ne 1 1\n"))["objective"] == 2


def table(tuples):
    return f"<extension><list> x[0] x[1] </list><supports>{tuples}</supports></extension>"


def array(domains):
    return f'<array id="x" size="[2]">{domains}</array>'


@pytest.mark.parametrize(
    "text, message",
    [
        (instance(after="<instance/>"), "nothing beside it, found <instance>"),
        (instance(after="more"), "nothing beside it, found 'more'"),
        (instance(attributes='format="XCSP2"'), "'XCSP2'"),
        (instance(attributes='type="CSP" type="COP"'), "'type' twice"),
        (instance(attributes='type="COP"'), "needs <objectives>"),
        (instance(attributes='threshold="3"'), "'threshold'"),
        (instance("ne(x[0],x[1])"), "'ne(x[0],x[1])' has no meaning inside <constraints>"),
        (instance("<allDifferent> x[0] <list> x[1..2] </list></allDifferent>"), "has no meaning"),
        (instance(table("(1 2,3)")), "expected a comma or a bracket before '2,3)"),
        (instance("<sum><list>x[]</list><condition>(in,{1 2})</condition></sum>"), "a comma"),
        (instance("<allDifferent> x[] 1x0 </allDifferent>"), "'1x0'"),
        (instance("<allDifferent><matrix>(x[0],x[1]</matrix></allDifferent>"), "rows in brackets"),
        (instance("<group><intension>ne(%0,%1)</intension><args>x[]</args></group>"), "takes 2"),
        (instance("<group><intension>ne(x[0],1)</intension></group>"), "<args>"),
        (instance('<group><allEqual>%...</allEqual><args as="b">x[]</args></group>'), "'as'"),
        (instance(variables='<var id="a">1</var><var id="b" as="a">2</var>'), "both 'as'"),
        (instance(variables='<var id="a" size="[2]">1</var>'), "size"),
        (instance(variables=array("<domain>1</domain>")), "'for'"),
        (
            instance(variables=array('<domain for="x[]">1</domain><domain for="x[0]">2</domain>')),
            "'x[0]' is given two domains",
        ),
    ],
)
def test_xcsp3(text, message):
    assert message in refusal("solve", write("a.xml", text))


def test_xcsp3_may_have_blanks_and_what_xml_adds():
    text = instance(table(" ( 1 , 2 ) "), attributes='xmlns="a"', after="<!-- end -->\n")
    solution = solve(write("a.xml", f'<?xml version="1.0"?>\n{text}'))["solution"]
    assert (solution["x[0]"], solution["x[1]"]) == (1, 2)

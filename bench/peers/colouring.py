"""Graph colouring for CaDiCaL and CP-SAT. Both are given a DSATUR colouring to start from and a
clique to break symmetry, at no charge."""

import json

from bench.harness import execute
from bench.peers.clauses import dimacs_lines, true_literals
from bench.peers.instance import Answer, Instance, Solver
from bench.peers.linear import call_library


class Graph:
    def __init__(self, instance: Instance) -> None:
        self.names = list(instance.model.domains)
        number = {name: index for index, name in enumerate(self.names)}
        self.edges = [[number[name] for name in table.scope] for table in instance.model.tables]
        self.neighbours: list[set[int]] = [set() for _ in self.names]
        for first, second in self.edges:
            self.neighbours[first].add(second)
            self.neighbours[second].add(first)
        self.clique = max(map(self.clique_around, range(len(self.names))), key=len)
        self.greedy = self.dsatur()

    def degree(self, vertex: int) -> int:
        return len(self.neighbours[vertex])

    def clique_around(self, vertex: int) -> list[int]:
        clique, candidates = [vertex], self.neighbours[vertex]
        while candidates:
            clique.append(max(candidates, key=self.degree))
            candidates = candidates & self.neighbours[clique[-1]]
        return clique

    def dsatur(self) -> list[int]:
        """The clique gets the first colours, in its order."""
        colours = [0] * len(self.names)
        seen: dict[int, set[int]] = {vertex: set() for vertex in range(len(self.names))}
        first = self.clique[::-1]
        while seen:
            vertex = (
                first.pop() if first else max(seen, key=lambda v: (len(seen[v]), self.degree(v)))
            )
            taken = seen.pop(vertex)
            colours[vertex] = min(set(range(len(taken) + 1)) - taken)
            for neighbour in self.neighbours[vertex] & seen.keys():
                seen[neighbour].add(colours[vertex])
        return colours

    def cnf(self, colours: int) -> str:
        clauses = [[v * colours + c + 1 for c in range(colours)] for v in range(len(self.names))]
        clauses += [
            [-(v * colours + c + 1) for v in edge] for edge in self.edges for c in range(colours)
        ]
        clauses += [[vertex * colours + c + 1] for c, vertex in enumerate(self.clique)]
        return f"p cnf {len(self.names) * colours} {len(clauses)}\n{dimacs_lines(clauses)}"

    def answer(self, colours: list[int], proved: bool, seconds: float) -> Answer:
        return Answer(dict(zip(self.names, colours, strict=True)), proved, seconds)


def cadical(instance: Instance, seconds: int, seed: int) -> Answer:
    """Asks for one colour fewer until the time is up."""
    graph = Graph(instance)
    best, spent, file = graph.greedy, 0.0, instance.folder / "colouring.cnf"
    while (colours := len(set(best)) - 1) >= len(graph.clique):
        file.write_text(graph.cnf(colours))
        process = execute(
            ["cadical", "-q", "--sat", f"--seed={seed}", file], patience=max(seconds - spent, 0)
        )
        spent += process.seconds
        if process.status != 10:
            return graph.answer(best, process.status == 20, spent)
        chosen = dict(divmod(lit - 1, colours) for lit in true_literals(process.output) if lit > 0)
        best = list(chosen.values())
    return graph.answer(best, True, spent)


def cp_sat(instance: Instance, seconds: int, seed: int) -> Answer:
    graph = Graph(instance)
    file = instance.folder / "graph.json"
    file.write_text(
        json.dumps({"edges": graph.edges, "clique": graph.clique, "greedy": graph.greedy})
    )
    answer = call_library("cp-sat-colouring", file, seconds, seed)
    colours = [int(colour) for colour in answer.values.values()] if answer.values else graph.greedy
    return graph.answer(colours, answer.proved, answer.seconds)


PEERS: dict[str, Solver] = {"cadical": cadical, "cp-sat": cp_sat}

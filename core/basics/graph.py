"""Works on directed graphs with the nodes 0..n-1, given as a list of neighbours for each node."""

import heapq
from collections import deque
from collections.abc import Sequence

Graph = Sequence[Sequence[int]]


def transposed(graph: Graph) -> list[list[int]]:
    """Return the graph with each link reversed."""
    result: list[list[int]] = [[] for _ in graph]
    for node, neighbours in enumerate(graph):
        for neighbour in neighbours:
            result[neighbour].append(node)
    return result


def topological_order(predecessors: Graph) -> list[int]:
    """Sort the nodes after their predecessors (Kahn), lowest first. Omit those behind a loop."""
    successors = transposed(predecessors)
    waiting = [len(before) for before in predecessors]
    ready = [node for node, count in enumerate(waiting) if not count]
    order = []
    while ready:
        node = heapq.heappop(ready)
        order.append(node)
        for successor in successors[node]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heapq.heappush(ready, successor)
    return order


def strong_components(graph: Graph) -> list[list[int]]:
    """Return the strongly connected components (Kosaraju), each in rising order."""
    finished, seen = [], [False] * len(graph)
    for root in range(len(graph)):
        if seen[root]:
            continue
        seen[root] = True
        stack = [(root, iter(graph[root]))]
        while stack:
            following = next((node for node in stack[-1][1] if not seen[node]), None)
            if following is None:
                finished.append(stack.pop()[0])
            else:
                seen[following] = True
                stack.append((following, iter(graph[following])))
    backward, components = transposed(graph), []
    for root in reversed(finished):
        if seen[root]:
            seen[root] = False
            component = [root]
            for node in component:
                for neighbour in backward[node]:
                    if seen[neighbour]:
                        seen[neighbour] = False
                        component.append(neighbour)
            components.append(sorted(component))
    return components


def shortest_path(
    graph: Graph, start: int, end: int, within: set[int] | None = None
) -> list[int] | None:
    """Find a shortest path of at least one link from `start` to `end`, with both ends in it."""
    came_from: dict[int, int] = {}
    queue = deque([start])
    while queue:
        node = queue.popleft()
        for neighbour in graph[node]:
            if neighbour == end:
                path = [end, node]
                while path[-1] != start:
                    path.append(came_from[path[-1]])
                return path[::-1]
            if neighbour not in came_from and (within is None or neighbour in within):
                came_from[neighbour] = node
                queue.append(neighbour)
    return None


def loops(predecessors: Graph) -> list[list[int]]:
    """Return one loop from each strongly connected component, with its first node repeated last."""
    successors = transposed(predecessors)
    found = (
        shortest_path(successors, component[0], component[0], set(component))
        for component in strong_components(successors)
    )
    return sorted(loop for loop in found if loop)

// Sutton, Ben-Nun and Barak, "Optimizing Parallel Graph Connectivity Computation via Subgraph
// Sampling" (2018), Figure 5.

// Link an edge, unless a mask, which may be null, leaves out one of its ends.
__device__ inline void link_kept(Forest parent, const bool *kept, label_t u, label_t v) {
    if (!kept || (kept[u] && kept[v])) link_trees(parent, u, v);
}

// Link entry r of each row. Pairs have no rows, so runs of `period` entries stand in for them.
extern "C" __global__ void link_sample(GRAPH_PARAMETERS, count_t rows, count_t period,
                                       Forest parent, const bool *kept, count_t r) {
    Graph g = GRAPH;
    for_each(rows, [&](count_t i) {
        count_t k = (indptr ? (count_t)indptr[i] : i * period) + r;
        if (k < (indptr ? (count_t)indptr[i + 1] : stop))
            link_kept(parent, kept, indptr ? (label_t)i : g.row_of_pair(k), g.column(k));
    });
}

// Link the rows that are not in the tree of `giant`, which may be null.
extern "C" __global__ void link_edges(GRAPH_PARAMETERS, Forest parent, const bool *kept,
                                      const label_t *giant) {
    label_t skip = giant ? *giant : -1;
    for_edges(GRAPH, [&](label_t u) { return parent[u] != skip; },
              [&](label_t u, label_t v) { link_kept(parent, kept, u, v); });
}

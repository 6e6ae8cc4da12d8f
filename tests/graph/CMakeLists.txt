pathlift_add_test(graph_test SOURCES cells_test.cc columns_test.cc LIBRARIES pathlift_graph)

add_library(pathlift_drawing STATIC picture.cc picture_dot.cc route.cc twins.cc)
target_link_libraries(pathlift_drawing PUBLIC pathlift_engine)

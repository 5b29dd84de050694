add_room(scene PACKAGES libpng libturbojpeg tomlplusplus yaml-cpp)
vectorise(expression/functions.cpp colour/shader.cpp)

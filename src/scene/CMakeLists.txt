add_room(scene PACKAGES libpng libturbojpeg tomlplusplus yaml-cpp)
vectorise(colour/shader.cpp)

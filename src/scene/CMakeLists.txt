add_room(scene PACKAGES libjpeg libpng tomlplusplus>=3 yaml-cpp>=0.7)
vectorise(expression/functions.cpp colour/shader.cpp)

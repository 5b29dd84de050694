add_room(picture)
vectorise(tiles/quick_phases.cpp tiles/spread.cpp)

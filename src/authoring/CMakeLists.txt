add_room(authoring)

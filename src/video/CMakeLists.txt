add_room(video
  PACKAGES aubio cairo fontconfig harfbuzz libavcodec libavformat libavutil libswresample pangocairo>=1.50 pangofc zlib)
target_compile_definitions(plunge_video PRIVATE ZLIB_CONST)

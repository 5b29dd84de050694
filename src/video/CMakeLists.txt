add_room(video
  PACKAGES cairo fontconfig harfbuzz pangocairo>=1.50 pangofc zlib
    libavcodec>=59.37 libavformat>=59.27 libavutil>=57.28 libswresample>=4.7)  # FFmpeg 5.1.
target_compile_definitions(plunge_video PRIVATE ZLIB_CONST)

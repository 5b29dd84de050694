# Usage: cmake -DFILES=A;B -DOUTPUT=page.cpp -P embed.cmake
# Writes the definition of page_file(), with each file as a raw string.
set(source "#include \"apps/explorer/page.h\"\n\n")
string(APPEND source "std::optional<std::string_view> plunge::explorer::page_file(std::string_view name) {\n")
foreach(path ${FILES})
  get_filename_component(name ${path} NAME)
  file(READ ${path} text)
  string(APPEND source "  if (name == \"${name}\") return R\"embedded(${text})embedded\";\n")
endforeach()
file(WRITE ${OUTPUT} "${source}  return std::nullopt;\n}\n")

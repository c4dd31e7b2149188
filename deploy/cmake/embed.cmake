# Writes OUTPUT: C source for SYMBOL, a table of the files under FOLDER.
file(GLOB_RECURSE paths RELATIVE ${FOLDER} ${FOLDER}/*)
set(source "#include \"protocol/support/embedded.h\"\n")
set(rows "")
set(index 0)
foreach(path ${paths})
  set(label ${SYMBOL}_${index})
  file(SIZE ${FOLDER}/${path} size)
  # Compiler caches do not look inside included binaries; the hash tells them of a change.
  file(MD5 ${FOLDER}/${path} hash)
  string(APPEND source
    "__asm__(\".pushsection .rodata\\n${label}: .incbin \\\"${FOLDER}/${path}\\\"\\n"
    ".byte 0\\n.popsection /* ${hash} */\");\n"
    "extern const char ${label}[] __attribute__((visibility(\"hidden\")));\n")
  string(APPEND rows "{\"${path}\", ${label}, ${size}},\n")
  math(EXPR index "${index} + 1")
endforeach()
file(WRITE ${OUTPUT} "${source}const struct embedded_file ${SYMBOL}[] = {\n${rows}{0}};\n")

# Writes the INPUTS as one NUL-terminated C array named SYMBOL to OUTPUT.
foreach(input ${INPUTS})
  file(READ ${input} part HEX)
  string(APPEND hex ${part})
endforeach()
string(REGEX REPLACE "(..)" "'\\\\x\\1'," characters "${hex}")
file(WRITE ${OUTPUT} "extern const char ${SYMBOL}[];\nconst char ${SYMBOL}[] = {${characters} 0};\n")

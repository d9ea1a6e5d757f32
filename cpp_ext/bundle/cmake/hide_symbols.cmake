# A static library that defines only the names in fg_solver.h, so that it links beside another copy
# of ECOS, QOCO or AMD. Its parts are joined into one object, whose hidden names are made local.
function(fg_add_sealed_library name parts)
  set(joined "${CMAKE_CURRENT_BINARY_DIR}/${name}_sealed.o")
  separate_arguments(flags NATIVE_COMMAND "${CMAKE_C_FLAGS}")
  if(APPLE) # its linker does this unasked
    set(localise "")
  elseif(CMAKE_OBJCOPY)
    set(localise COMMAND "${CMAKE_OBJCOPY}" --localize-hidden "${joined}")
  else()
    message(FATAL_ERROR "fg_solver needs objcopy to hide its inner symbols: set CMAKE_OBJCOPY")
  endif()
  add_custom_command(OUTPUT "${joined}"
    COMMAND "${CMAKE_C_COMPILER}" ${flags} -r -nostdlib "$<TARGET_OBJECTS:${parts}>" -o "${joined}"
    ${localise}
    DEPENDS ${parts} "$<TARGET_OBJECTS:${parts}>"
    COMMAND_EXPAND_LISTS VERBATIM)
  add_library(${name} STATIC "${joined}")
  set_target_properties(${name} PROPERTIES LINKER_LANGUAGE C)
endfunction()

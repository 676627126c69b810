# The targets that a project links, the same from an installed package and from FetchContent:
#
#   Circum::circum          the shared library, for C and C++
#   Circum::circum_static   the static library
#   Circum::fortran         the Fortran module with the shared library, if Fortran is enabled
#   Circum::fortran_static  the Fortran module with the static library, likewise
#   Circum::command         the circum command, if it was built

cmake_policy(VERSION 3.20...3.31)

function(circum_define_targets)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "INCLUDE;SHARED;SONAME;STATIC;PROGRAM;BUILT_BY" SYSTEM_LIBRARIES)

  if(NOT TARGET Circum::circum)
    if(APPLE)
      set(arg_SONAME "@rpath/${arg_SONAME}")
    endif()
    add_library(Circum::circum SHARED IMPORTED GLOBAL)
    set_target_properties(Circum::circum PROPERTIES
      IMPORTED_LOCATION "${arg_SHARED}"
      IMPORTED_SONAME "${arg_SONAME}"
      INTERFACE_INCLUDE_DIRECTORIES "${arg_INCLUDE}")
    add_library(Circum::circum_static STATIC IMPORTED GLOBAL)
    set_target_properties(Circum::circum_static PROPERTIES
      IMPORTED_LOCATION "${arg_STATIC}"
      INTERFACE_INCLUDE_DIRECTORIES "${arg_INCLUDE}"
      INTERFACE_LINK_LIBRARIES "${arg_SYSTEM_LIBRARIES}")
    if(arg_PROGRAM)
      add_executable(Circum::command IMPORTED GLOBAL)
      set_target_properties(Circum::command PROPERTIES IMPORTED_LOCATION "${arg_PROGRAM}")
    endif()
    foreach(name circum circum_static command)
      if(arg_BUILT_BY AND TARGET Circum::${name})
        add_dependencies(Circum::${name} ${arg_BUILT_BY})
      endif()
    endforeach()
  endif()

  # Compiled modules do not pass between compilers, so the project's own compiler builds this one.
  if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET Circum::fortran)
    foreach(variant "" _static)
      set(module circum_fortran${variant})
      set(modules "${CMAKE_CURRENT_BINARY_DIR}/${module}_modules")
      file(MAKE_DIRECTORY "${modules}")
      add_library(${module} STATIC EXCLUDE_FROM_ALL "${arg_INCLUDE}/circum.f90")
      set_target_properties(${module} PROPERTIES
        Fortran_FORMAT FREE
        Fortran_MODULE_DIRECTORY "${modules}"
        POSITION_INDEPENDENT_CODE ON)
      # Else the check for recursion, in a project's own flags, takes a second thread for one.
      target_compile_options(${module} PRIVATE $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-frecursive>)
      target_include_directories(${module} INTERFACE "${modules}")
      target_link_libraries(${module} PUBLIC Circum::circum${variant})
      # Imported rather than an alias, so that a library which links it can be exported.
      add_library(Circum::fortran${variant} INTERFACE IMPORTED GLOBAL)
      target_link_libraries(Circum::fortran${variant} INTERFACE ${module})
    endforeach()
  endif()
endfunction()

# What `cmake --install` and `cpack` deliver. The installed tree can be moved.

include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_DATADIR}/cmake/recone")

install(DIRECTORY include/recone TYPE INCLUDE)
install(TARGETS recone EXPORT recone-targets)
install(EXPORT recone-targets NAMESPACE recone:: DESTINATION "${package_folder}")
write_basic_package_version_file(recone-config-version.cmake
  COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES
  cmake/recone-config.cmake cmake/FindGLPK.cmake cmake/FindGMP.cmake
  "${PROJECT_BINARY_DIR}/recone-config-version.cmake"
  DESTINATION "${package_folder}")

file(RELATIVE_PATH pkgconfig_to_headers
  "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/recone.pc.in recone.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/recone.pc" DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig")

# The library is optional, so that the headers can be installed without building anything.
if(RECONE_BUILD_COMPILED)
  get_target_property(compiled_definitions recone_compiled INTERFACE_COMPILE_DEFINITIONS)
  get_target_property(compiled_options recone_compiled INTERFACE_COMPILE_OPTIONS)
  if(NOT compiled_options)
    set(compiled_options "")
  endif()
  list(TRANSFORM compiled_definitions PREPEND -D OUTPUT_VARIABLE compiled_flags)
  string(JOIN " " compiled_flags ${compiled_flags} ${compiled_options})
  file(RELATIVE_PATH package_to_libraries
    "${CMAKE_INSTALL_FULL_DATADIR}/cmake/recone" "${CMAKE_INSTALL_FULL_LIBDIR}")
  file(RELATIVE_PATH pkgconfig_to_libraries
    "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig" "${CMAKE_INSTALL_FULL_LIBDIR}")
  configure_file(cmake/recone-compiled.cmake.in recone-compiled.cmake @ONLY)
  configure_file(cmake/recone-compiled.pc.in recone-compiled.pc @ONLY)
  install(FILES "$<TARGET_FILE:recone_compiled>" TYPE LIB
    RENAME "${CMAKE_STATIC_LIBRARY_PREFIX}recone_compiled${CMAKE_STATIC_LIBRARY_SUFFIX}" OPTIONAL)
  install(FILES "${PROJECT_BINARY_DIR}/recone-compiled.cmake" DESTINATION "${package_folder}")
  install(FILES "${PROJECT_BINARY_DIR}/recone-compiled.pc"
    DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig")
endif()

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN CMakeLists.txt EXCLUDE)

set(CPACK_GENERATOR TGZ)
find_program(RECONE_DPKG_SHLIBDEPS dpkg-shlibdeps)
mark_as_advanced(RECONE_DPKG_SHLIBDEPS)
if(RECONE_DPKG_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()
set(CPACK_PACKAGE_VENDOR "The recone authors")
set(CPACK_PACKAGE_CONTACT "The recone authors")
set(CPACK_PACKAGE_DESCRIPTION
  "A C++20 library and a command for linear, quadratic and conic\nvector programs, bounded or not.")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_SOURCE_IGNORE_FILES "/\\.git/" "^${PROJECT_SOURCE_DIR}/build[^/]*/")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ${RECONE_BUILD_CLI})
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev (>= 3.4), libglpk-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "nlohmann-json3-dev, libgmp-dev, zlib1g-dev")
include(CPack)

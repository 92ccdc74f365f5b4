include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

add_custom_command(OUTPUT fxlab.1
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:fxlab> -DVERSION=${PROJECT_VERSION}
        -P ${CMAKE_CURRENT_SOURCE_DIR}/man_page.cmake
    DEPENDS fxlab man_page.cmake)
add_custom_target(man_page ALL DEPENDS fxlab.1)

install(TARGETS fxlab)
install(TARGETS fxlab_api EXPORT fxlab)
install(DIRECTORY ../include/fxlab TYPE INCLUDE)
install(DIRECTORY ../stdlib ../examples DESTINATION share/fxlab USE_SOURCE_PERMISSIONS)
install(DIRECTORY ../docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ../README.md ../LICENSE TYPE DOC)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/fxlab.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME fxlab)

write_basic_package_version_file(fxlabConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT fxlab NAMESPACE fxlab:: FILE fxlabConfig.cmake
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/fxlab)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/fxlabConfigVersion.cmake
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/fxlab)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The fxlab maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Direct3D HLSL workbench, renderer and test tool on Vulkan")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "mesa-vulkan-drivers | vulkan-icd, fonts-inter, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, vulkan-validationlayers")
include(CPack)

if(FXLAB_TESTS)
    add_test(NAME install COMMAND ${PROJECT_SOURCE_DIR}/tests/install/run ${PROJECT_BINARY_DIR})
endif()

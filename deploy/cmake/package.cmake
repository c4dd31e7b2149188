# What `cmake --install` installs, and the Debian package that `cpack` makes of it.
include(GNUInstallDirs)
set(deploy ${PROJECT_SOURCE_DIR}/deploy)

install(TARGETS fieldcast)
install(PROGRAMS ${deploy}/systemd/fieldcast-kiosk TYPE BIN)
install(FILES ${deploy}/systemd/fieldcast.service ${deploy}/systemd/fieldcast-kiosk.service
        DESTINATION lib/systemd/system)
install(FILES ${deploy}/systemd/sysusers.conf DESTINATION lib/sysusers.d RENAME fieldcast.conf)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC PATTERN __pycache__ EXCLUDE)
install(FILES ${deploy}/nginx/fieldcast.conf DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples
        RENAME nginx.conf)
# Slim images drop every file under /usr/share/doc that has another name.
install(FILES ${GENERATED}/pages/notices.txt TYPE DOC RENAME copyright)
install(CODE "
  set(PROGRAM \"$<TARGET_FILE:fieldcast>\")
  set(VERSION ${PROJECT_VERSION})
  set(OUTPUT \"${GENERATED}/fieldcast.1\")
  include(\"${deploy}/cmake/manual.cmake\")")
install(FILES ${GENERATED}/fieldcast.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Fieldcast project" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "simulation server for rooms with projectors")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Fieldcast runs simulations on a GPU, with no display, and streams their state
to browsers, which draw it on projectors, tablets and phones.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are loaded at run time, where dpkg-shlibdeps cannot see them.
pkg_check_modules(avdevice REQUIRED QUIET libavdevice)
string(REGEX MATCH "^[0-9]+" avdevice_major ${avdevice_VERSION})
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libwebsockets-evlib-uv, libegl-mesa0, libgl1-mesa-dri, libavdevice${avdevice_major}")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, tzdata, fonts-noto-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "avahi-daemon, cage, chromium, curl, nats-server, nginx, va-driver-all")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${deploy}/debian/postinst ${deploy}/debian/prerm
                                       ${deploy}/debian/postrm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)

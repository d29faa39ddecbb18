cmake_minimum_required(VERSION 3.16)
project(swing_demo C)

find_program(SAFECODEGEN safecodegen REQUIRED)
set(spec ${CMAKE_CURRENT_SOURCE_DIR}/swing.safe.yaml)
add_custom_command(
  OUTPUT swing_controller.c swing_controller.h
  COMMAND ${SAFECODEGEN} generate ${spec} --language c --precision float --out .
  DEPENDS ${spec})
add_library(swing_controller ${CMAKE_CURRENT_BINARY_DIR}/swing_controller.c)
target_include_directories(swing_controller PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(swing_controller PUBLIC m)

add_executable(push push.c)
target_link_libraries(push swing_controller)

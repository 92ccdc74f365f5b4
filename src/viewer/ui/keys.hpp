#pragma once

/// GLFW's key codes, which are also those that ImGui is given. They name places on a US keyboard.
#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

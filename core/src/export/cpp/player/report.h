#pragma once

#include <cstdio>

#include "../options.h"

namespace blipsmith_player {

inline const char* lastProblem = nullptr;

// For the game's thread. A problem that repeats is reported once.
inline void report(const char* problem) {
    if (problem == lastProblem) return;
    lastProblem = problem;
    BLIPSMITH_REPORT(problem);
}

}  // namespace blipsmith_player

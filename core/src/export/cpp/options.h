#pragma once

// Set these macros in the build flags, so that every source file sees the same values.

// How many commands can wait for the audio thread.
#ifndef BLIPSMITH_QUEUE_SIZE
#define BLIPSMITH_QUEUE_SIZE 64
#endif

// Where the player's messages go.
#ifndef BLIPSMITH_REPORT
#define BLIPSMITH_REPORT(message) \
    static_cast<void>(std::fprintf(stderr, "Blipsmith: %s\n", message))
#endif

// 1 lets the editor connect to the running game. See SfxBank::pollEditor.
#ifndef BLIPSMITH_LIVE
#define BLIPSMITH_LIVE 0
#endif

// The memory for what the editor sends: 8 KB on a board, and 16 KB on a 64-bit computer.
#ifndef BLIPSMITH_LIVE_BYTES
#define BLIPSMITH_LIVE_BYTES (2048 * sizeof(void*))
#endif

// The TCP port on which a desktop build listens for the editor.
#ifndef BLIPSMITH_LIVE_PORT
#define BLIPSMITH_LIVE_PORT 23320
#endif

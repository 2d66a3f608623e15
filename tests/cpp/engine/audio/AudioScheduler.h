#pragma once

#include "ApuCore.h"
#include "AudioBackend.h"

namespace pixelroot32::audio {

struct AudioScheduler {
    virtual ~AudioScheduler() = default;
    virtual void init(AudioBackend*, int rate, const platforms::PlatformCapabilities&, int) = 0;
    virtual void submitCommand(const AudioCommand&) = 0;
    virtual void start() = 0;
    virtual void stop() = 0;
    virtual bool isIndependent() const = 0;
    virtual void generateSamples(std::int16_t*, int) = 0;
    virtual bool isMusicPlaying() const { return false; }
    virtual bool isMusicPaused() const { return false; }
    virtual ApuCore& getApuCore() = 0;
};

}  // namespace pixelroot32::audio

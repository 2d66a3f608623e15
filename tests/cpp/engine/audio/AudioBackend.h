#pragma once

namespace pixelroot32::platforms {
struct PlatformCapabilities {};
}  // namespace pixelroot32::platforms

namespace pixelroot32::audio {

class AudioEngine;

struct AudioBackend {
    virtual ~AudioBackend() = default;
    virtual void init(AudioEngine*, const platforms::PlatformCapabilities&) = 0;
    virtual int getSampleRate() const = 0;
};

}  // namespace pixelroot32::audio

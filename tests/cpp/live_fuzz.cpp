// A libFuzzer target for the game's end of the link. An input is a list of steps, and each is a
// byte that says what to do, a length, and that many bytes. Most steps wrap their bytes in a valid
// frame, because random bytes would never pass the checksum.

#include "bank.h"
#include "memory_stream.h"

// The name of the player's namespace ends in a hash, so the test passes it in as PLAYER.
namespace live = PLAYER::live;

void addFrame(std::deque<std::uint8_t>& stream, std::vector<std::uint8_t> plain) {
    const std::uint32_t crc = live::checksum(plain.data(), plain.size());
    for (int shift = 0; shift < 32; shift += 8)
        plain.push_back(static_cast<std::uint8_t>(crc >> shift));
    stream.insert(stream.end(), {0, 1});
    std::size_t code = stream.size() - 1;
    for (const std::uint8_t value : plain) {
        if (value == 0)
            code = stream.size();
        else
            ++stream[code];
        stream.push_back(value == 0 ? 1 : value);
    }
    stream.push_back(0);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    new (&live::link) live::Link;
    PulledBackend backend;
    pixelroot32::audio::AudioEngine engine(::sfx::SfxBank::audioConfig(&backend));
    engine.init();
    MemoryStream stream;
    std::uint8_t sequence = 0;
    const auto render = [&] {
        std::int16_t samples[64];
        engine.generateSamples(samples, 64);
    };
    const auto request = [&](std::uint8_t session, const std::uint8_t* body,
                             const std::uint8_t* end) {
        std::vector<std::uint8_t> plain{1, 0, session, 0, 0, 0, ++sequence};
        plain.insert(plain.end(), body, end);
        addFrame(stream.in, plain);
        stream.out.clear();
        while (!stream.in.empty()) ::sfx::SfxBank::pollEditor(stream);
        // With no reply, or with the short Busy, the game still waits for this sequence number.
        if (stream.out.size() <= 15) --sequence;
    };
    const std::uint8_t hello = 0;
    request(1, &hello, &hello + 1);

    for (const std::uint8_t* const end = data + size; end - data >= 2;) {
        const int step = data[0] % 8;
        const auto sound = static_cast<::sfx::SfxId>(data[0] / 8 % 6);
        const std::uint8_t* const bytes = data + 2;
        data = bytes + std::min<std::ptrdiff_t>(data[1] % 128, end - bytes);
        if (step < 4) request(1, bytes, data);
        if (step == 4) stream.in.insert(stream.in.end(), bytes, data);
        if (step == 5) ::sfx::SfxBank::play(sound, 1.5f);
        if (step == 6) ::sfx::SfxBank::stop(sound);
        if (step == 7) ::sfx::sfx_songs::kVamp.play(engine);
        if (step % 2 == 1) render();
    }

    // Whatever happened, a new editor is greeted and finds the memory empty.
    ::sfx::SfxBank::stopAll();
    render();
    ::sfx::SfxBank::stopAll();
    request(2, &hello, &hello + 1);
    render();
    const std::uint8_t watch = 10;
    ::sfx::SfxBank::pollEditor(stream);
    render();
    ::sfx::SfxBank::pollEditor(stream);
    request(2, &watch, &watch + 1);
    int memoryUsed = -1;
    live::Deframer deframer;
    for (const std::uint8_t value : stream.out) {
        deframer.push(value, [&](live::Reader reply) {
            for (int i = 0; i < 7; ++i) reply.u8();
            assert(reply.u8() == 7);
            for (int field = 0; field < 7; ++field) memoryUsed = static_cast<int>(reply.varint());
        });
    }
    assert(memoryUsed == 0);
    return 0;
}

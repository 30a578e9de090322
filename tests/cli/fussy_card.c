/* Preloaded, it has PortAudio refuse what ALSA's null device never would. */
#include <dlfcn.h>
#include <stdlib.h>

enum { HOST_ERROR = -9999, BAD_RATE = -9997 };

int Pa_OpenStream(void *stream, void *input, void *output, double rate, unsigned long frames,
                  unsigned long flags, void *callback, void *data) {
    const char *only_rate = getenv("ONLY_RATE");
    if (input && getenv("NO_MICROPHONE")) return HOST_ERROR;
    if (only_rate && rate != atof(only_rate)) return BAD_RATE;
    __typeof__(&Pa_OpenStream) real = dlsym(dlopen(getenv("PORTAUDIO"), RTLD_NOW), __func__);
    return real(stream, input, output, rate, frames, flags, callback, data);
}

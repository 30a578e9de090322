/* Preloaded in PortMidi's place, it offers one output and no input, and logs what is sent. */
#include <stdio.h>
#include <stdlib.h>

static struct { int version; const char *system, *name; int input, output, opened; } device =
    {1, "test", "log", 0, 1, 0};
static FILE *log_file;

int Pm_CountDevices(void) { return 1; }
int Pm_GetDefaultInputDeviceID(void) { return -1; }
int Pm_GetDefaultOutputDeviceID(void) { return 0; }
void *Pm_GetDeviceInfo(int index) { return index ? NULL : &device; }
int Pm_OpenOutput(void) { log_file = fopen(getenv("MIDI_LOG"), "a"); return 0; }
int Pm_Initialize(void) { return 0; }
int Pm_Terminate(void) { return fclose(log_file); }
int Pt_Time(void) { return 0; }

int Pm_Write(void *stream, struct { unsigned char bytes[4]; int delay; } *event, int count) {
    unsigned char *bytes = event->bytes;
    fprintf(log_file, "%d: %02x %02x %02x\n", event->delay, bytes[0], bytes[1], bytes[2]);
    return fflush(log_file);
}

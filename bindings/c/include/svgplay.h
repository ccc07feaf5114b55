// svgplay plays animated SVG. cbindgen writes this file from the source in bindings/c/src.
//
// Errors. A function that can fail returns SVGPLAY_OK or another status, and svgplay_last_error()
// then says why. A null pointer is an error wherever the function does not say what it means.
//
// Ownership. What a `_new`, `_clone`, `_open` or `_load` function gives is yours, until you pass it
// to the `_free` function of its type. Those may be called in any order, and do nothing with NULL.
// After a failure you are given NULL. No pointer that you pass is kept after the call, except the
// link callback and its `user`.
//
// Threads. Any number of threads may use one object at once through `const` pointers, so a document
// can always be shared. A call that takes a pointer without `const` must be the only one on that
// object, and may be on any thread. So give each thread that draws a player of its own. The library
// starts threads of its own, unless it is told to keep to one and has no time limit.
//
// Structs. Zero one, and set its `struct_size` to its `sizeof`. Later releases add fields only at
// the end, and 0 in those means what the library did before.
//
// Times are in seconds from the start of the document.

#ifndef SVGPLAY_H
#define SVGPLAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// An animated SVG. It never changes, so any number of threads and players can use it at once.
typedef struct SvgplayDocument SvgplayDocument;

// Takes the bytes of one linked file. It is valid only during the callback that is given it.
typedef struct SvgplayLink SvgplayLink;

// How documents are loaded: their fonts, their links, and the values that they are given.
typedef struct SvgplayLoader SvgplayLoader;

// Draws one document at one size. A frame depends only on its time and on the events for that time or
// earlier. Times may be asked for in any order, and nearby ones are the cheapest.
typedef struct SvgplayPlayer SvgplayPlayer;

// Whether a call worked, and the broad cause if it did not. Later releases may add others.
typedef int32_t SvgplayStatus;

// A string that ends with NUL. It is UTF-8, except that on Unix a path may be any bytes.
typedef const char *SvgplayString;

// Writes the file that `url` names to `link` and returns true, or returns false to leave it out with a
// warning. The URL is as the document wrote it, and may be on a network or start with "../".
//
// It is called only during `svgplay_document_open` and `svgplay_document_load`, never twice at once for
// one document, and with a time limit on another thread. The limit does not interrupt it. It must not
// throw or `longjmp`.
typedef bool (*SvgplayLinkCallback)(void *user, const char *url, struct SvgplayLink *link);

// How long a document plays.
typedef struct SvgplayTiming {
  size_t struct_size;
  // When the last change is over: 0 for a still document, and INFINITY for an endless one.
  double duration;
  // From then on, each frame is the same as the one `loop_period` later.
  double loop_start;
  // It is 0 if the document does not repeat.
  double loop_period;
} SvgplayTiming;

// Something in a document that is left out, or that browsers treat differently.
typedef struct SvgplayWarning {
  size_t struct_size;
  // One line of UTF-8, which is valid until the document is freed.
  const char *message;
  // From 1.
  uint32_t line;
  // From 1.
  uint32_t column;
  // True if svgplay plays the feature, and the warning is only that browsers will not.
  bool is_about_portability;
} SvgplayWarning;

// Zero gives the default for each field.
typedef struct SvgplayPlayerOptions {
  size_t struct_size;
  // The viewport in CSS pixels, as that of an `<img>`. With only one, the shape is kept. With
  // neither, the size is the document's own.
  uint32_t width;
  uint32_t height;
  // Multiplies the size, as a denser screen does.
  double scale;
  // Each call gives up after so many seconds.
  double time_limit;
  // 0xRRGGBBAA, with straight alpha. It is painted under the document.
  uint32_t background;
  // Whether a heavy frame keeps to one thread. The pixels are the same either way.
  bool is_single_threaded;
} SvgplayPlayerOptions;

// The stretch of time that stands for a document, as in a GIF of it.
typedef struct SvgplayClip {
  size_t struct_size;
  double start;
  // It is 0 for a still document.
  double duration;
} SvgplayClip;

// The order of a pixel's four bytes in memory, and whether alpha is multiplied into the colours.
typedef uint32_t SvgplayFormat;

// Memory of yours that has room for a frame. The bytes between its rows are left alone.
typedef struct SvgplayBuffer {
  size_t struct_size;
  // The top row comes first. It needs no alignment.
  void *pixels;
  // How many bytes there are at `pixels`.
  size_t length;
  // From the start of one row to the start of the next, in bytes. With 0 it is 4 times the width.
  size_t stride;
  SvgplayFormat format;
  // Whether it still holds what this player last drew, in this format. Only the damage is then written.
  bool holds_last_frame;
} SvgplayBuffer;

// A rectangle of whole pixels. It is used in arrays, and so will never grow.
typedef struct SvgplayRect {
  uint32_t x;
  uint32_t y;
  uint32_t width;
  uint32_t height;
} SvgplayRect;

// The parts of a frame that may differ from the one that its player drew before. They do not overlap.
// A first frame, and the first after resizing, are damaged all over.
typedef struct SvgplayDamage {
  size_t struct_size;
  // They are valid until the next call on the player.
  const struct SvgplayRect *rects;
  // It is 0 if nothing has changed.
  size_t count;
} SvgplayDamage;

// What the pointer does.
typedef uint32_t SvgplayPointer;

#define SVGPLAY_OK 0

// An argument makes no sense, or is NULL.
#define SVGPLAY_ERROR_ARGUMENT 1

// A file could not be read.
#define SVGPLAY_ERROR_IO 2

// The input is not an SVG document.
#define SVGPLAY_ERROR_MALFORMED 3

// The input is past one of the limits that the manual lists.
#define SVGPLAY_ERROR_LIMIT 4

// The time limit passed. A player is as it was before the call.
#define SVGPLAY_ERROR_TIMEOUT 5

// A fault in the library. A player that has had one can only be freed.
#define SVGPLAY_ERROR_INTERNAL 6

#define SVGPLAY_FORMAT_RGBA 0

#define SVGPLAY_FORMAT_BGRA 1

// The player's own, and so the quickest.
#define SVGPLAY_FORMAT_RGBA_PREMULTIPLIED 2

// On a little-endian machine, this is Cairo's ARGB32 and Qt's Format_ARGB32_Premultiplied.
#define SVGPLAY_FORMAT_BGRA_PREMULTIPLIED 3

#define SVGPLAY_POINTER_MOVE 0

#define SVGPLAY_POINTER_DOWN 1

// It is a click on whatever the button also went down on.
#define SVGPLAY_POINTER_UP 2

// The pointer leaves the picture, so its position is not read.
#define SVGPLAY_POINTER_LEAVE 3

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.1.0". The string is never freed.
const char *svgplay_version(void);

// Why this thread's last failed call failed, as one line of UTF-8. It is never NULL, and is valid
// until another call fails on this thread.
const char *svgplay_last_error(void);

// The line of the document that the last error is about, from 1, or 0 if it is about none.
uint32_t svgplay_last_error_line(void);

// Adds a copy of some bytes to a linked file.
SvgplayStatus svgplay_link_write(struct SvgplayLink *link, const void *bytes, size_t length);

// A loader with the defaults: the machine's fonts, a light scheme, English and no time limit.
SvgplayStatus svgplay_loader_new(struct SvgplayLoader **out);

// A cheap copy, which shares the fonts. Use one for each document that has values of its own.
SvgplayStatus svgplay_loader_clone(const struct SvgplayLoader *loader, struct SvgplayLoader **out);

void svgplay_loader_free(struct SvgplayLoader *loader);

// Adds a copy of a TTF, OTF, WOFF or WOFF2 font, which documents find by its family's name.
SvgplayStatus svgplay_loader_add_font(struct SvgplayLoader *loader,
                                      const void *bytes,
                                      size_t length);

// Adds a folder of fonts.
SvgplayStatus svgplay_loader_add_font_dir(struct SvgplayLoader *loader, SvgplayString folder);

// Whether the machine's fonts are used. A built-in one is always the last resort.
SvgplayStatus svgplay_loader_set_system_fonts(struct SvgplayLoader *loader, bool used);

// The folder that linked files may be read from, with all below it. The default is the document's
// own folder, and none for a document in memory.
SvgplayStatus svgplay_loader_set_resources(struct SvgplayLoader *loader, SvgplayString folder);

// Has a callback give every linked image, font, style sheet and SVG, in place of the file system.
// `user` may be NULL, and must stay valid while this loader or a clone of it is loading.
SvgplayStatus svgplay_loader_set_links(struct SvgplayLoader *loader,
                                       SvgplayLinkCallback callback,
                                       void *user);

// Whether `prefers-color-scheme` is `dark`.
SvgplayStatus svgplay_loader_set_dark(struct SvgplayLoader *loader, bool is_dark);

// Whether `prefers-reduced-motion` is `reduce`.
SvgplayStatus svgplay_loader_set_reduced_motion(struct SvgplayLoader *loader, bool is_reduced);

// What `currentColor` is where the document sets no `color`, as a CSS colour.
SvgplayStatus svgplay_loader_set_color(struct SvgplayLoader *loader, SvgplayString color);

// The language that `systemLanguage` sees, such as "pt-BR".
SvgplayStatus svgplay_loader_set_language(struct SvgplayLoader *loader, SvgplayString tag);

// Adds the text of a style sheet, which is applied after the document's own.
SvgplayStatus svgplay_loader_add_stylesheet(struct SvgplayLoader *loader, SvgplayString css);

// Replaces the text of an element. It is never read as markup. Loading fails if none has the id.
SvgplayStatus svgplay_loader_set_text(struct SvgplayLoader *loader,
                                      SvgplayString id,
                                      SvgplayString text);

// Sets an attribute or a property of an element, as if the document had it.
SvgplayStatus svgplay_loader_set_attribute(struct SvgplayLoader *loader,
                                           SvgplayString id,
                                           SvgplayString name,
                                           SvgplayString value);

// Sets a custom property on the root. The name may lack its `--`.
SvgplayStatus svgplay_loader_set_variable(struct SvgplayLoader *loader,
                                          SvgplayString name,
                                          SvgplayString value);

// Whether loading keeps to the thread that calls it, as it then does unless it has a time limit.
SvgplayStatus svgplay_loader_set_single_threaded(struct SvgplayLoader *loader, bool is_single);

// Has each loading give up after so many seconds, or with 0 never.
SvgplayStatus svgplay_loader_set_time_limit(struct SvgplayLoader *loader, double seconds);

// Loads an .svg or .svgz file. With NULL for the loader, it has the defaults.
SvgplayStatus svgplay_document_open(const struct SvgplayLoader *loader,
                                    SvgplayString path,
                                    struct SvgplayDocument **out);

// Loads a document from memory, in any encoding, compressed or not. With NULL for the loader, it has
// the defaults.
SvgplayStatus svgplay_document_load(const struct SvgplayLoader *loader,
                                    const void *bytes,
                                    size_t length,
                                    struct SvgplayDocument **out);

// The document's players go on working.
void svgplay_document_free(struct SvgplayDocument *document);

// The size that the document asks for, in CSS pixels.
SvgplayStatus svgplay_document_size(const struct SvgplayDocument *document,
                                    double *width,
                                    double *height);

// How long the document plays if no event comes.
SvgplayStatus svgplay_document_timing(const struct SvgplayDocument *document,
                                      struct SvgplayTiming *timing);

SvgplayStatus svgplay_document_warning_count(const struct SvgplayDocument *document, size_t *count);

// The warnings are in the order of the source, from 0.
SvgplayStatus svgplay_document_warning(const struct SvgplayDocument *document,
                                       size_t index,
                                       struct SvgplayWarning *warning);

// A player with no events yet. With NULL for the options, it has the defaults.
SvgplayStatus svgplay_player_new(const struct SvgplayDocument *document,
                                 const struct SvgplayPlayerOptions *options,
                                 struct SvgplayPlayer **out);

void svgplay_player_free(struct SvgplayPlayer *player);

// The size of the player's frames, in pixels.
SvgplayStatus svgplay_player_size(const struct SvgplayPlayer *player,
                                  uint32_t *width,
                                  uint32_t *height);

// Lays the document out for another size, whose three numbers are as in `SvgplayPlayerOptions`. The
// events stay, each at the same place in the drawing. After a failure the size is as it was.
SvgplayStatus svgplay_player_resize(struct SvgplayPlayer *player,
                                    uint32_t width,
                                    uint32_t height,
                                    double scale);

// Has each call give up after so many seconds, or with 0 never. With a limit, each runs on a thread of
// its own, which after a timeout goes on to the end of the shape or the filter that it is drawing.
SvgplayStatus svgplay_player_set_time_limit(struct SvgplayPlayer *player,
                                            double seconds);

// How long the document plays, given the events so far.
SvgplayStatus svgplay_player_timing(struct SvgplayPlayer *player, struct SvgplayTiming *timing);

// What to show of the document where a finite animation is needed: all of one that ends, or one round
// of a loop, with any long intro.
SvgplayStatus svgplay_player_clip(struct SvgplayPlayer *player,
                                  struct SvgplayClip *clip);

// A time before which the frame stays as it is at `seconds`, so that a program can sleep until then.
// It is INFINITY if only an event can change the frame, and the very next instant while anything moves.
SvgplayStatus svgplay_player_next_change(struct SvgplayPlayer *player,
                                         double seconds,
                                         double *next);

// Draws the frame at a time. `damage` may be NULL. After a failure the buffer is as it was.
SvgplayStatus svgplay_player_draw(struct SvgplayPlayer *player,
                                  double seconds,
                                  const struct SvgplayBuffer *buffer,
                                  struct SvgplayDamage *damage);

// The frame at a time as a PNG file, which is valid until the next call on the player.
SvgplayStatus svgplay_player_png(struct SvgplayPlayer *player,
                                 double seconds,
                                 const uint8_t **bytes,
                                 size_t *length);

// Sends an event of the pointer, at a position in the pixels of a frame. Like every event, it has a
// bearing on the frames from its time on, whenever they are drawn.
SvgplayStatus svgplay_player_pointer(struct SvgplayPlayer *player,
                                     double seconds,
                                     SvgplayPointer action,
                                     double x,
                                     double y);

// Sends an event as the command line writes it, such as "click#start", "key=a" or "begin#spin".
SvgplayStatus svgplay_player_send(struct SvgplayPlayer *player,
                                  double seconds,
                                  SvgplayString event);

// Replaces the text of an element from a time on. It is never read as markup.
SvgplayStatus svgplay_player_set_text(struct SvgplayPlayer *player,
                                      double seconds,
                                      SvgplayString id,
                                      SvgplayString text);

// Sets a property, an attribute that is drawn, the `class`, the `style` or a `data-` attribute of an
// element from a time on. Transitions and CSS animations start from it.
SvgplayStatus svgplay_player_set_attribute(struct SvgplayPlayer *player,
                                           double seconds,
                                           SvgplayString id,
                                           SvgplayString name,
                                           SvgplayString value);

// Sets a custom property on the root from a time on. The name may lack its `--`.
SvgplayStatus svgplay_player_set_variable(struct SvgplayPlayer *player,
                                          double seconds,
                                          SvgplayString name,
                                          SvgplayString value);

// Drops the past, so that values can be set for days in the same memory. Later frames stay as they
// were, and earlier frames and events are errors.
SvgplayStatus svgplay_player_forget_before(struct SvgplayPlayer *player, double seconds);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SVGPLAY_H */

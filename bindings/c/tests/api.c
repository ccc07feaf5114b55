// Uses every function of the header, rightly and wrongly. It compiles as C99 and as C++.

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <svgplay.h>

#define CHECK(condition) check(condition, #condition, __LINE__)
#define WORKS(call) CHECK((call) == SVGPLAY_OK)
#define FAILS(call, status, words) CHECK((call) == (status) && strstr(svgplay_last_error(), words))
#define REFUSED(call, words) FAILS(call, SVGPLAY_ERROR_ARGUMENT, words)
#define DECLARE(type, name) type name; memset(&name, 0, sizeof name); name.struct_size = sizeof name

#define SVG(body) "<svg xmlns='http://www.w3.org/2000/svg' width='64' height='64' viewBox='0 0 64 64'>" body "</svg>"

enum { SIDE = 64, STRIDE = SIDE * 4 + 12, LENGTH = STRIDE * SIDE };

static const char SLIDE[] = SVG(
    "<rect id='it' width='8' height='8' fill='#ff4000' opacity='.5'>"
    "<animate attributeName='x' to='40' begin='1s' dur='2s' repeatCount='indefinite'/></rect>");

static void check(bool holds, const char *condition, int line) {
    if (!holds) {
        fprintf(stderr, "line %d: %s; the last error is: %s\n", line, condition, svgplay_last_error());
        exit(EXIT_FAILURE);
    }
}

static SvgplayDocument *load(const SvgplayLoader *loader, const char *text) {
    SvgplayDocument *document;
    WORKS(svgplay_document_load(loader, text, strlen(text), &document));
    return document;
}

// The player outlives its document.
static SvgplayPlayer *play(const SvgplayLoader *loader, const char *text) {
    SvgplayDocument *document = load(loader, text);
    SvgplayPlayer *player;
    WORKS(svgplay_player_new(document, NULL, &player));
    svgplay_document_free(document);
    return player;
}

static SvgplayBuffer new_buffer(SvgplayFormat format) {
    DECLARE(SvgplayBuffer, buffer);
    buffer.pixels = memset(malloc(LENGTH), 7, LENGTH);
    buffer.length = LENGTH;
    buffer.stride = STRIDE;
    buffer.format = format;
    return buffer;
}

// The four bytes, with the first as the highest.
static uint32_t pixel_of(const SvgplayBuffer *buffer, int x, int y) {
    const uint8_t *bytes = (const uint8_t *)buffer->pixels + y * STRIDE + x * 4;
    return (uint32_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

static uint32_t pixel_at(SvgplayPlayer *player, double seconds, int x, int y) {
    SvgplayBuffer buffer = new_buffer(SVGPLAY_FORMAT_RGBA);
    WORKS(svgplay_player_draw(player, seconds, &buffer, NULL));

    uint32_t pixel = pixel_of(&buffer, x, y);
    free(buffer.pixels);
    return pixel;
}

static void a_document_says_its_size_timing_and_warnings(void) {
    SvgplayDocument *document = load(NULL, SLIDE);
    double width, height;
    DECLARE(SvgplayTiming, timing);
    WORKS(svgplay_document_size(document, &width, &height));
    WORKS(svgplay_document_timing(document, &timing));
    CHECK(width == 64 && height == 64);
    CHECK(isinf(timing.duration) && timing.loop_start == 1 && timing.loop_period == 2);
    svgplay_document_free(document);

    document = load(NULL, SVG("\n<rect fill='redd'/>"));
    size_t count;
    DECLARE(SvgplayWarning, warning);
    WORKS(svgplay_document_warning_count(document, &count));
    WORKS(svgplay_document_warning(document, 0, &warning));
    CHECK(count == 1 && warning.line == 2 && strstr(warning.message, "redd"));
    REFUSED(svgplay_document_warning(document, 1, &warning), "no warning 1");
    svgplay_document_free(document);
}

static void each_format_is_drawn_with_a_stride(void) {
    const uint32_t expected[] = {0xff400080, 0x0040ff80, 0x80200080, 0x00208080};
    SvgplayPlayer *player = play(NULL, SLIDE);

    for (SvgplayFormat format = 0; format < 4; format++) {
        SvgplayBuffer buffer = new_buffer(format);
        WORKS(svgplay_player_draw(player, 2, &buffer, NULL));
        CHECK(pixel_of(&buffer, 20, 7) == expected[format] && pixel_of(&buffer, 19, 7) == 0);
        CHECK(pixel_of(&buffer, SIDE, 7) == 0x07070707);
        free(buffer.pixels);
    }
    svgplay_player_free(player);
}

static void only_the_damage_is_written_over_the_last_frame(void) {
    SvgplayPlayer *player = play(NULL, SLIDE);
    SvgplayBuffer buffer = new_buffer(SVGPLAY_FORMAT_BGRA);
    DECLARE(SvgplayDamage, damage);
    double next;

    WORKS(svgplay_player_draw(player, 0, &buffer, &damage));
    CHECK(damage.count == 1 && damage.rects[0].width == SIDE && damage.rects[0].height == SIDE);
    buffer.holds_last_frame = true;
    WORKS(svgplay_player_draw(player, 0.5, &buffer, &damage));
    WORKS(svgplay_player_next_change(player, 0.5, &next));
    CHECK(damage.count == 0 && next == 1);

    // A PNG in between loses no damage.
    const uint8_t *png;
    size_t length;
    WORKS(svgplay_player_png(player, 2, &png, &length));
    CHECK(length > 8 && memcmp(png, "\x89PNG", 4) == 0);
    WORKS(svgplay_player_draw(player, 2, &buffer, &damage));
    CHECK(pixel_of(&buffer, 0, 0) == 0 && pixel_of(&buffer, 20, 0) != 0);

    ((uint8_t *)buffer.pixels)[60 * STRIDE] = 9;
    WORKS(svgplay_player_draw(player, 2.5, &buffer, &damage));
    CHECK(pixel_of(&buffer, 20, 0) == 0 && pixel_of(&buffer, 30, 0) != 0);
    CHECK(damage.count > 0 && pixel_of(&buffer, 0, 60) == 0x09000000);

    free(buffer.pixels);
    svgplay_player_free(player);
}

static void events_and_values_stay_through_a_resize(void) {
    SvgplayPlayer *player = play(NULL, SVG(
        "<style>rect:active { fill: blue } .on { fill: var(--ink) }</style>"
        "<rect id='it' width='32' height='32'><set id='hide' attributeName='x' to='64' begin='indefinite' dur='1s'/></rect>"
        "<text id='label' y='64' font-size='40'/>"));

    WORKS(svgplay_player_pointer(player, 1, SVGPLAY_POINTER_DOWN, 9, 9));
    WORKS(svgplay_player_pointer(player, 2, SVGPLAY_POINTER_UP, 9, 9));
    WORKS(svgplay_player_send(player, 2, "begin#hide"));
    WORKS(svgplay_player_set_variable(player, 3, "ink", "lime"));
    WORKS(svgplay_player_set_attribute(player, 3, "it", "class", "on"));
    WORKS(svgplay_player_set_text(player, 4, "label", "\xe2\x96\x88"));
    CHECK(pixel_at(player, 1.5, 20, 20) == 0x0000ffff && pixel_at(player, 2.5, 20, 20) == 0);
    CHECK(pixel_at(player, 3, 9, 50) == 0 && pixel_at(player, 4, 9, 50) == 0x000000ff);

    DECLARE(SvgplayTiming, timing);
    DECLARE(SvgplayClip, clip);
    WORKS(svgplay_player_timing(player, &timing));
    WORKS(svgplay_player_clip(player, &clip));
    CHECK(timing.duration == 4 && clip.start == 0 && clip.duration == 4);

    WORKS(svgplay_player_forget_before(player, 5));
    double next;
    REFUSED(svgplay_player_next_change(player, 4, &next), "forgotten");

    uint32_t width, height;
    WORKS(svgplay_player_resize(player, 16, 0, 2));
    FAILS(svgplay_player_resize(player, 1000000, 0, 1), SVGPLAY_ERROR_LIMIT, "");
    WORKS(svgplay_player_size(player, &width, &height));
    CHECK(width == 32 && height == 32);
    CHECK(pixel_at(player, 6, 15, 9) == 0x00ff00ff && pixel_at(player, 6, 16, 9) == 0);
    svgplay_player_free(player);
}

static bool fetch(void *calls, const char *url, SvgplayLink *link) {
    ++*(int *)calls;
    if (strcmp(url, "theme.css") != 0) {
        return false;
    }
    WORKS(svgplay_link_write(link, "#a { fill: ", 11));
    WORKS(svgplay_link_write(link, "lime }", 6));
    return true;
}

static void a_loader_gives_links_preferences_and_values(void) {
    const char *text = SVG(
        "<style>@import 'theme.css'; @import 'other.css';"
        "@media (prefers-color-scheme: dark) and (prefers-reduced-motion) { #b { fill: blue } }</style>"
        "<rect id='a' width='8' height='8'/><rect id='b' x='8' width='8' height='8'/>"
        "<rect id='c' x='16' height='8' fill='var(--ink)'/><rect id='d' x='24' width='8' height='8' systemLanguage='pt'/>"
        "<text id='label' y='64' font-size='40'/>");
    SvgplayLoader *first, *loader;
    int calls = 0;

    WORKS(svgplay_loader_new(&first));
    WORKS(svgplay_loader_set_links(first, fetch, &calls));
    WORKS(svgplay_loader_set_system_fonts(first, false));
    WORKS(svgplay_loader_add_font_dir(first, "no-fonts"));
    REFUSED(svgplay_loader_add_font(first, "not a font", 10), "cannot use the font");
    WORKS(svgplay_loader_clone(first, &loader));
    svgplay_loader_free(first);

    WORKS(svgplay_loader_set_time_limit(loader, 600));
    WORKS(svgplay_loader_set_single_threaded(loader, true));
    WORKS(svgplay_loader_set_resources(loader, "."));
    WORKS(svgplay_loader_set_dark(loader, true));
    WORKS(svgplay_loader_set_reduced_motion(loader, true));
    WORKS(svgplay_loader_set_language(loader, "pt-BR"));
    WORKS(svgplay_loader_set_color(loader, "cyan"));
    WORKS(svgplay_loader_add_stylesheet(loader, "#d { fill: currentColor }"));
    WORKS(svgplay_loader_set_attribute(loader, "c", "width", "8"));
    WORKS(svgplay_loader_set_variable(loader, "--ink", "red"));
    WORKS(svgplay_loader_set_text(loader, "label", "\xe2\x96\x88"));

    SvgplayPlayer *player = play(loader, text);
    CHECK(calls == 2 && pixel_at(player, 0, 4, 4) == 0x00ff00ff);
    CHECK(pixel_at(player, 0, 12, 4) == 0x0000ffff && pixel_at(player, 0, 20, 4) == 0xff0000ff);
    CHECK(pixel_at(player, 0, 28, 4) == 0x00ffffff && pixel_at(player, 0, 9, 50) == 0x000000ff);
    svgplay_player_free(player);
    svgplay_loader_free(loader);
}

static void a_player_works_again_after_its_time_limit(void) {
    SvgplayPlayer *player = play(NULL, SLIDE);
    SvgplayBuffer buffer = new_buffer(SVGPLAY_FORMAT_RGBA);

    WORKS(svgplay_player_set_time_limit(player, 1e-9));
    FAILS(svgplay_player_draw(player, 0, &buffer, NULL), SVGPLAY_ERROR_TIMEOUT, "");
    CHECK(pixel_of(&buffer, 0, 0) == 0x07070707);
    WORKS(svgplay_player_set_time_limit(player, 0));
    CHECK(pixel_at(player, 0, 0, 0) == 0xff400080);

    free(buffer.pixels);
    svgplay_player_free(player);
}

static void structs_of_later_releases_are_taken(void) {
    struct { SvgplayPlayerOptions known; double later; } options;
    struct { SvgplayTiming known; double later; } timing;
    memset(&options, 0, sizeof options);
    options.known.struct_size = sizeof options;
    options.known.background = 0x0000ffff;
    timing.known.struct_size = sizeof timing;
    timing.later = 5;

    SvgplayDocument *document = load(NULL, SLIDE);
    SvgplayPlayer *player;
    WORKS(svgplay_player_new(document, &options.known, &player));
    WORKS(svgplay_player_timing(player, &timing.known));
    CHECK(pixel_at(player, 0, 60, 60) == 0x0000ffff);
    CHECK(timing.known.loop_period == 2 && timing.later == 5 && timing.known.struct_size == sizeof timing);

    timing.known.struct_size = 0;
    REFUSED(svgplay_player_timing(player, &timing.known), "struct_size");
    svgplay_player_free(player);
    svgplay_document_free(document);
}

static void bad_input_is_an_error_with_a_message(void) {
    SvgplayDocument *document = (SvgplayDocument *)&document;
    FAILS(svgplay_document_open(NULL, "missing.svg", &document), SVGPLAY_ERROR_IO, "missing.svg");
    CHECK(document == NULL);
    FAILS(svgplay_document_load(NULL, "<svg>\n</g>", 10, &document), SVGPLAY_ERROR_MALFORMED, "XML");
    CHECK(svgplay_last_error_line() == 2);

    SvgplayPlayer *player = play(NULL, SLIDE);
    REFUSED(svgplay_player_set_attribute(player, 0, "itt", "x", "1"), "did you mean \"it\"");
    REFUSED(svgplay_player_set_text(player, 0, "it", "\xff"), "not UTF-8");
    REFUSED(svgplay_player_send(player, NAN, "leave"), "not a time");
    REFUSED(svgplay_player_pointer(player, 0, 99, 0, 0), "99");
    REFUSED(svgplay_player_set_time_limit(player, -1), "not a time limit");

    SvgplayBuffer buffer = new_buffer(99);
    REFUSED(svgplay_player_draw(player, 0, &buffer, NULL), "not a format");
    buffer.format = SVGPLAY_FORMAT_RGBA;
    buffer.stride = SIDE;
    REFUSED(svgplay_player_draw(player, 0, &buffer, NULL), "stride");
    buffer.stride = SIZE_MAX / 2;
    REFUSED(svgplay_player_draw(player, 0, &buffer, NULL), "the buffer has");
    free(buffer.pixels);
    svgplay_player_free(player);
}

static void null_pointers_are_errors(void) {
    SvgplayPlayer *player = play(NULL, SLIDE), *other;
    SvgplayDocument *document;
    DECLARE(SvgplayBuffer, buffer);
    uint32_t side;

    REFUSED(svgplay_loader_new(NULL), "out is NULL");
    REFUSED(svgplay_loader_set_dark(NULL, true), "loader is NULL");
    REFUSED(svgplay_link_write(NULL, "", 0), "link is NULL");
    REFUSED(svgplay_document_open(NULL, NULL, &document), "path is NULL");
    REFUSED(svgplay_document_load(NULL, NULL, 9, &document), "bytes is NULL");
    REFUSED(svgplay_document_timing(NULL, NULL), "document is NULL");
    REFUSED(svgplay_player_new(NULL, NULL, &other), "document is NULL");
    REFUSED(svgplay_player_size(player, &side, NULL), "height is NULL");
    REFUSED(svgplay_player_clip(player, NULL), "clip is NULL");
    REFUSED(svgplay_player_draw(NULL, 0, &buffer, NULL), "player is NULL");
    REFUSED(svgplay_player_draw(player, 0, NULL, NULL), "buffer is NULL");
    REFUSED(svgplay_player_draw(player, 0, &buffer, NULL), "pixels is NULL");
    REFUSED(svgplay_player_send(player, 0, NULL), "event is NULL");

    svgplay_player_free(player);
    svgplay_player_free(NULL);
    svgplay_document_free(NULL);
    svgplay_loader_free(NULL);
}

static void *draw_on_a_thread(void *document) {
    SvgplayPlayer *player;
    CHECK(strcmp(svgplay_last_error(), "") == 0);
    WORKS(svgplay_player_new((const SvgplayDocument *)document, NULL, &player));
    CHECK(pixel_at(player, 2, 20, 0) == 0xff400080);
    svgplay_player_free(player);
    return NULL;
}

static void threads_share_a_document_and_have_their_own_errors(void) {
    SvgplayDocument *document = load(NULL, SLIDE);
    pthread_t threads[3];

    for (int index = 0; index < 3; index++) {
        CHECK(pthread_create(&threads[index], NULL, draw_on_a_thread, document) == 0);
    }
    for (int index = 0; index < 3; index++) {
        CHECK(pthread_join(threads[index], NULL) == 0);
    }
    svgplay_document_free(document);
}

int main(void) {
    a_document_says_its_size_timing_and_warnings();
    each_format_is_drawn_with_a_stride();
    only_the_damage_is_written_over_the_last_frame();
    events_and_values_stay_through_a_resize();
    a_loader_gives_links_preferences_and_values();
    a_player_works_again_after_its_time_limit();
    structs_of_later_releases_are_taken();
    bad_input_is_an_error_with_a_message();
    null_pointers_are_errors();
    threads_share_a_document_and_have_their_own_errors();

    printf("svgplay %s: the C tests have passed\n", svgplay_version());
    return EXIT_SUCCESS;
}

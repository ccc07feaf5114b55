// Writes one frame of an animated SVG as a PNG file.
//
//     cc frame.c $(pkg-config --cflags --libs svgplay) -o frame
//     ./frame FILE SECONDS OUT.png

#include <stdio.h>
#include <stdlib.h>

#include <svgplay.h>

static void print_warnings(const char *path, const SvgplayDocument *document) {
    SvgplayWarning warning = {.struct_size = sizeof warning};
    size_t count = 0;

    svgplay_document_warning_count(document, &count);
    for (size_t index = 0; index < count; index++) {
        svgplay_document_warning(document, index, &warning);
        if (!warning.is_about_portability) {
            fprintf(stderr, "warning: %s:%u: %s\n", path, (unsigned)warning.line, warning.message);
        }
    }
}

static bool write_file(const char *path, const uint8_t *bytes, size_t length) {
    FILE *file = fopen(path, "wb");
    if (file == NULL) {
        return false;
    }

    bool is_written = fwrite(bytes, 1, length, file) == length;
    return fclose(file) == 0 && is_written;
}

int main(int argc, char **argv) {
    char *rest = NULL;
    double seconds = argc == 4 ? strtod(argv[2], &rest) : 0;
    if (argc != 4 || rest == argv[2] || *rest != '\0') {
        fputs("usage: frame FILE SECONDS OUT.png\n", stderr);
        return 2;
    }

    SvgplayDocument *document = NULL;
    SvgplayPlayer *player = NULL;
    const uint8_t *png = NULL;
    size_t length = 0;
    int exit_status = EXIT_FAILURE;

    if (svgplay_document_open(NULL, argv[1], &document) != SVGPLAY_OK ||
        svgplay_player_new(document, NULL, &player) != SVGPLAY_OK ||
        svgplay_player_png(player, seconds, &png, &length) != SVGPLAY_OK) {
        fprintf(stderr, "error: %s\n", svgplay_last_error());
    } else if (!write_file(argv[3], png, length)) {
        perror(argv[3]);
    } else {
        print_warnings(argv[1], document);
        exit_status = EXIT_SUCCESS;
    }

    svgplay_player_free(player);
    svgplay_document_free(document);
    return exit_status;
}

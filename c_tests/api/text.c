/* Strings and files. The formats themselves are tested on the Rust side. */
#define _POSIX_C_SOURCE 200809L
#include "support.h"
#include <string.h>
#include <unistd.h>

static hnf_status parse(const char *text, const hnf_options *o, hnf_matrix **m, char **notes)
{
    /* With no terminator, so that valgrind sees a read past the size. */
    size_t size = strlen(text);
    char *bare = memcpy(malloc(size), text, size);
    hnf_status status = hnf_matrix_read_string(bare, size, o, m, notes);
    free(bare);
    return status;
}

static void every_format_comes_back(void)
{
    hnf_matrix *a = random_matrix(3, 4, 100), *back;
    hnf_options *o = with_threads(1);
    char *text;

    for (int format = HNF_FORMAT_PLAIN; format <= HNF_FORMAT_NUMPY; format++) {
        OK(hnf_matrix_write_string(a, format, &text));
        for (int forced = 0; forced <= 1; forced++) {
            OK(hnf_options_set_read_format(o, forced ? format : HNF_DETECT));
            OK(parse(text, o, &back, NULL));
            EXPECT(equal(a, back));
            hnf_matrix_free(back);
        }
        hnf_string_free(text);
    }
    hnf_options_free(o);
    hnf_matrix_free(a);
}

static void options_settle_two_readings(void)
{
    hnf_options *o = with_threads(1);
    hnf_matrix *m;
    char *notes;

    OK(parse("x,y\n1,2\n3,4\n", o, &m, &notes));
    EXPECT(strstr(notes, "header") && equal_and_free(m, MATRIX(2, 2, 1, 2, 3, 4)));
    hnf_string_free(notes);
    OK(parse("[1, 2; 3, 4]", o, &m, &notes));
    EXPECT(*notes == 0 && equal_and_free(m, MATRIX(2, 2, 1, 2, 3, 4)));
    hnf_string_free(notes);

    GIVES(HNF_ERROR_PARSE, parse("1.23457E+17,1\n", o, &m, NULL));
    OK(hnf_options_set_read_exact(o, 1));
    OK(parse("1.23457E+17,1\n", o, &m, NULL));
    EXPECT(equal_and_free(m, MATRIX(1, 2, 123457000000000000, 1)));

    GIVES(HNF_ERROR_PARSE, parse("1 2\n3 4\n", o, &m, NULL));
    EXPECT(strstr(hnf_last_error(), "pass --from rows or --from plain"));
    OK(hnf_options_set_read_format(o, HNF_FORMAT_ROWS));
    OK(parse("1 2\n3 4\n", o, &m, NULL));
    EXPECT(equal_and_free(m, MATRIX(2, 2, 1, 2, 3, 4)));
    OK(hnf_options_set_read_format(o, HNF_FORMAT_PLAIN));
    OK(parse("1 2\n3 4\n", o, &m, NULL));
    EXPECT(equal_and_free(m, MATRIX(1, 2, 3, 4)));
    OK(hnf_options_set_read_format(o, HNF_DETECT));

    GIVES(HNF_ERROR_PARSE, parse("0,1\n7,6\n", o, &m, NULL));
    GIVES(HNF_ERROR_PARSE, parse("0,8\n1,6\n", o, &m, NULL));
    OK(hnf_options_set_read_header(o, 1));
    OK(parse("9,8\n7,6\n", o, &m, NULL));
    EXPECT(equal_and_free(m, MATRIX(1, 2, 7, 6)));
    OK(hnf_options_set_read_index(o, 1));
    OK(parse("9,8\n7,6\n", o, &m, NULL));
    EXPECT(equal_and_free(m, MATRIX(1, 1, 6)));
    hnf_options_free(o);
}

static void bad_text_is_refused(void)
{
    hnf_options *o = with_threads(1);
    hnf_matrix *m = UNTOUCHED;
    char *notes = NULL;

    GIVES(HNF_ERROR_PARSE, parse("2 2\n1 2\n3 4.5\n", o, &m, &notes));
    EXPECT(strstr(hnf_last_error(), "line 3, column 3"));
    GIVES(HNF_ERROR_PARSE, hnf_matrix_read_string(NULL, 0, o, &m, &notes));
    GIVES(HNF_ERROR_NULL_POINTER, hnf_matrix_read_string(NULL, 1, o, &m, &notes));
    GIVES(HNF_ERROR_NULL_POINTER, hnf_matrix_read_file(NULL, o, &m, &notes));
    GIVES(HNF_ERROR_NULL_POINTER, parse("1 1\n1\n", o, NULL, &notes));
    OK(hnf_options_set_memory_limit(o, 1 << 20));
    GIVES(HNF_ERROR_MEMORY_LIMIT, parse("1000000 1000 M\n0 0 0\n", o, &m, &notes));
    EXPECT(m == UNTOUCHED && !notes);
    hnf_options_free(o);
}

static void files(void)
{
    hnf_matrix *a = MATRIX(4, 4, PAPER_A), *back = UNTOUCHED;
    char path[] = "matrix-XXXXXX";

    EXPECT(close(mkstemp(path)) == 0);
    OK(hnf_matrix_write_file(a, HNF_FORMAT_SMS, path));
    GIVES(HNF_ERROR_INVALID_ARGUMENT, hnf_matrix_write_file(a, HNF_DETECT, path));
    GIVES(HNF_ERROR_NULL_POINTER, hnf_matrix_write_file(a, HNF_FORMAT_SMS, NULL));
    GIVES(HNF_ERROR_IO, hnf_matrix_write_file(a, HNF_FORMAT_SMS, "no-such-folder/matrix"));
    OK(hnf_matrix_read_file(path, NULL, &back, NULL));
    EXPECT(remove(path) == 0);
    GIVES(HNF_ERROR_IO, hnf_matrix_read_file(path, NULL, &back, NULL));
    EXPECT(strstr(hnf_last_error(), path) && equal_and_free(a, back));
}

int main(void)
{
    every_format_comes_back();
    options_settle_two_readings();
    bad_text_is_refused();
    files();
    return 0;
}

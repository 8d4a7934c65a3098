#include "lsp/script.h"

#include "support/file.h"

#include <string.h>
#include <sys/stat.h>

#define MARK "#!"
#define BETWEEN_WORDS " \t'\""

enum { MOST_LINE_BYTES = 4096 };

static char *next_word(char **rest) {
    return strtok_r(NULL, BETWEEN_WORDS, rest);
}

/* Passes over `env`, with its options and variables. `-S` may be joined to the word after it. */
static bool reaches_tyco(const char *word, char **rest) {
    if (word && strcmp(file_base_name(word), "env") == 0) {
        do {
            word = next_word(rest);
            if (word && strcmp(word, "-u") == 0)
                next_word(rest);
            else if (word && strncmp(word, "-S", 2) == 0)
                word += 2;
        } while (word && (!*word || *word == '-' || strchr(word, '=')));
    }
    return word && strcmp(file_base_name(word), "tyco") == 0;
}

/* The option's value, if the word is that option in its short form or a prefix of its long one. */
static const char *value_of(const char *word, char **rest, const char *brief, const char *full) {
    size_t length = strcspn(word, "=");
    if (strncmp(word, brief, 2) == 0)
        return word[2] ? word + 2 : next_word(rest);
    if (length > 2 && strncmp(word, full, length) == 0)
        return word[length] ? word + length + 1 : next_word(rest);
    return NULL;
}

struct script script_read(const char *text) {
    struct script script = {0};
    if (strncmp(text, MARK, strlen(MARK)) != 0)
        return script;
    text += strlen(MARK);
    buffer_add(&script.words, text, strcspn(text, "\r\n"));
    char *rest = NULL;
    script.names_tyco = reaches_tyco(strtok_r(script.words.bytes, BETWEEN_WORDS, &rest), &rest);
    for (const char *word, *value; script.names_tyco && (word = next_word(&rest));) {
        if ((value = value_of(word, &rest, "-x", "--language")))
            script.language = value;
        else if ((value = value_of(word, &rest, "-I", "--include")))
            VECTOR_PUSH(&script.folders, value);
    }
    return script;
}

void script_free(struct script *script) {
    VECTOR_FREE(&script->folders);
    buffer_free(&script->words);
}

bool script_is_at(const char *path) {
    struct stat status;
    struct buffer start = {0};
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
        file_read_marked(path, MARK, MOST_LINE_BYTES, &start);
    struct script script = script_read(buffer_text(&start));
    bool is_script = script.names_tyco;
    script_free(&script);
    buffer_free(&start);
    return is_script;
}

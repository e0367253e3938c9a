#include "common/observe/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <utf8proc.h>

#include "common/base/clock.h"
#include "common/text/text.h"

enum {
    MESSAGE_SIZE = 2048,
    LINE_SIZE = 4096,   /* PIPE_BUF, so lines of several processes do not mix */
    LONGEST_NAME = 600, /* once escaped */
    LINE_END_ROOM = 16, /* for the last escape and what closes the line */
};

struct log_line {
    char text[LINE_SIZE];
    size_t size;
};

static const char *const level_names[] = {"debug", "info", "warning", "error"};

static _Thread_local struct log_line held;
static _Thread_local bool holds;

static const char *_Atomic service_name = "reslot";
static _Atomic enum log_format line_format = LOG_FORMAT_TEXT;
static _Atomic enum log_level least_level = LOG_LEVEL_WARNING;

void log_configure(const char *service, enum log_format format, enum log_level least)
{
    service_name = service;
    line_format = format;
    least_level = least;
}

PRINTF_LIKE(2, 3) static void put(struct log_line *line, const char *format, ...)
{
    size_t room = sizeof line->text - line->size;
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(line->text + line->size, room, format, arguments);
    va_end(arguments);
    line->size += size < room ? size : room - 1;
}

/* As the inside of a JSON string, cut where the line reaches `end` bytes. */
static void put_escaped(struct log_line *line, const char *text, bool is_quoted, size_t end)
{
    while (*text != '\0' && line->size < end) {
        int32_t code = 0;
        utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)text, -1, &code);
        if (size < 0) {
            size = 1;
            put(line, "\\ufffd");
        } else if (text_is_control(code)) {
            put(line, "\\u%04x", (unsigned)code);
        } else {
            if (is_quoted && (code == '"' || code == '\\')) {
                line->text[line->size++] = '\\';
            }
            memcpy(line->text + line->size, text, (size_t)size);
            line->size += (size_t)size;
        }
        text += size;
    }
}

static void put_name(struct log_line *line, bool is_json, const char *key, const char *name)
{
    if (name != NULL && *name != '\0') {
        put(line, is_json ? ",\"%s\":\"" : " %s=\"", key);
        put_escaped(line, name, true, line->size + LONGEST_NAME);
        put(line, "\"");
    }
}

static void put_time(struct log_line *line)
{
    int64_t now_ms = clock_wall_ms();
    time_t seconds = (time_t)(now_ms / 1000);
    struct tm utc;
    line->size += strftime(line->text + line->size, sizeof line->text - line->size,
                           "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &utc));
    put(line, ".%03dZ", (int)(now_ms % 1000));
}

static void write_held(void)
{
    fwrite(held.text, 1, held.size, stderr);
    held.size = 0;
}

void log_hold(bool hold)
{
    holds = hold;
    write_held();
}

void log_event(enum log_level level, const char *zone, const char *receipt_id, const char *format,
               ...)
{
    if (level < least_level || level >= LOG_LEVEL_OFF) {
        return;
    }
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    bool is_json = line_format == LOG_FORMAT_JSON;
    const char *service = service_name;
    struct log_line line;
    line.size = 0;
    put(&line, "%s", is_json ? "{\"time\":\"" : "");
    put_time(&line);
    put(&line, is_json ? "\",\"level\":\"%s\",\"service\":\"%s\"" : " %s %s", level_names[level],
        service);
    put_name(&line, is_json, "zone", zone);
    put_name(&line, is_json, "receipt_id", receipt_id);
    put(&line, "%s", is_json ? ",\"message\":\"" : ": ");
    put_escaped(&line, message, is_json, LINE_SIZE - LINE_END_ROOM);
    put(&line, "%s", is_json ? "\"}\n" : "\n");
    if (held.size + line.size > LINE_SIZE) {
        write_held();
    }
    memcpy(held.text + held.size, line.text, line.size);
    held.size += line.size;
    if (!holds) {
        write_held();
    }
}

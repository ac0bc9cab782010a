/* The user's names for the axes. XML takes only well-formed UTF-8 without control characters. */
#include <string.h>

#include "model/view.h"

/* The bytes of the character that starts here; 0 if XML would refuse it. */
static int character_size(const unsigned char *c) {
  static const unsigned least[] = {0, 0x20, 0xA0, 0x800, 0x10000};
  const int size = *c < 0x80 ? 1 : *c < 0xC0 ? 0 : *c < 0xE0 ? 2 : *c < 0xF0 ? 3 : 4;
  unsigned code = size == 1 ? *c : *c & (0xFFU >> size);
  for (int k = 1; k < size; k++) {
    if ((c[k] & 0xC0) != 0x80) return 0;
    code = code << 6 | (c[k] & 0x3FU);
  }
  const int is_barred = (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF;
  return code >= least[size] && code <= 0x10FFFF && !is_barred ? size : 0;
}

static void copy_label(const char *text, char *label) {
  for (const char *end = label + AXIS_LABEL_SIZE; *text;) {
    const int size = character_size((const unsigned char *)text), taken = size ? size : 1;
    if (taken >= end - label) break;
    memcpy(label, size ? text : "?", (size_t)taken);
    label += taken;
    text += taken;
  }
  *label = '\0';
}

void fesfm_surface_label(fesfm_surface *s, int cv, const char *text) {
  for (int a = 0; a < s->dims; a++)
    if (view_whole_cv(s, a) == cv) copy_label(text, s->labels[a]);
}

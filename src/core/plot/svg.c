#include "plot/svg.h"

#include "base/numeric.h"

double ruler_place(const ruler *a, double value) {
  if (a->scale == SCALE_LOGARITHMIC)
    return mix(a->start, a->end, log(value / a->low) / log(a->high / a->low));
  return mix(a->start, a->end, (value - a->low) / (a->high - a->low));
}

double round_step(double span, int parts) {
  const double least = span / parts, power = pow(10, floor(log10(least))), ratio = least / power;
  return power * (ratio < 1.0001 ? 1 : ratio < 2.0001 ? 2 : ratio < 5.0001 ? 5 : 10);
}

static double tick_step(const ruler *a) {
  const double span = a->high - a->low;
  if (a->scale == SCALE_DEGREES && span > 80) return span > 200 ? 60 : span > 110 ? 30 : 15;
  return round_step(span, fmax(fabs(a->low), fabs(a->high)) < 1e-3 ? 5 : 8);
}

void svg_open(FILE *file, int width, int height) {
  fprintf(file,
          "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d "
          "%d\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"16\" fill=\"#222\">\n"
          "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
          width, height, width, height);
}

void svg_text(FILE *file, double x, double y, const char *attributes, const char *text) {
  fprintf(file, "<text transform=\"translate(%.1f %.1f)\" %s>", x, y, attributes);
  for (const char *c = text; *c; c++) {
    if (*c == '<' || *c == '>' || *c == '&') fprintf(file, "&#%d;", *c);
    else fputc(*c, file);
  }
  fputs("</text>\n", file);
}

/* The ticks in ascending order, from one at or below the low end. A logarithmic axis has them at 1,
 * 2 and 5, or only at 1 if it is long. */
static double tick_value(const ruler *a, double step, int k) {
  static const double digits[] = {1, 2, 5};
  if (a->scale != SCALE_LOGARITHMIC) return (ceil(a->low / step - 1e-6) + k) * step;
  const int each = a->high > 500 * a->low ? 1 : 3, decade = k / each;
  return digits[k % each] * pow(10, floor(log10(a->low)) + decade);
}

/* A tick points away from the frame, along (dx, dy), and has its number beyond it. */
static void draw_ticks(FILE *file, const ruler *a, double step, double across, int dx, int dy) {
  const int is_log = a->scale == SCALE_LOGARITHMIC;
  for (int k = 0; k < 40 && tick_value(a, step, k) <= a->high + 1e-6 * step; k++) {
    const double value = tick_value(a, step, k), along = ruler_place(a, value),
                 x = dx ? across : along, y = dx ? along : across;
    char number[40];
    if (is_log && value < a->low) continue;
    const double power = floor(log10(fabs(value)) + 1e-6);
    if (is_log && power >= 3)
      snprintf(number, sizeof number, "%.0fe%.0f", value / pow(10, power), power);
    else snprintf(number, sizeof number, "%s%.8g", value < 0 ? "\xe2\x88\x92" : "", fabs(value));
    fprintf(file, "<path d=\"M%.1f %.1fl%d %d\" stroke=\"#222\" stroke-width=\"1.2\"/>\n", x, y,
            6 * dx, 6 * dy);
    svg_text(file, x + 10 * dx, y + (dx ? 5.5 : 24),
             dx < 0 ? "text-anchor=\"end\""
             : dx   ? ""
                    : "text-anchor=\"middle\"",
             number);
  }
}

void svg_vertical_axis(FILE *file, const ruler *a, double x, int side, double step) {
  draw_ticks(file, a, step, x, side, 0);
  const double room = step < 1e-2 || step >= 1e4 ? 84 : 58;
  fprintf(file, "<g transform=\"translate(%.1f %.1f) rotate(-90)\">", x + side * room + 2,
          (a->start + a->end) / 2);
  svg_text(file, 0, 0, "text-anchor=\"middle\" font-size=\"18\"", a->label);
  fputs("</g>\n", file);
}

static void rectangle(FILE *file, const frame *f, const char *attributes) {
  fprintf(file, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" %s/>\n", f->x.start,
          f->y.end, f->x.end - f->x.start, f->y.start - f->y.end, attributes);
}

/* Pictures on one web page share their IDs, so an ID tells the place of its frame. */
void svg_frame_open(FILE *file, const frame *f) {
  char id[48];
  snprintf(id, sizeof id, "frame-%.0f-%.0f-%.0f-%.0f", f->x.start, f->x.end, f->y.start, f->y.end);
  fprintf(file, "<clipPath id=\"%s\">", id);
  rectangle(file, f, "");
  fprintf(file, "</clipPath><g clip-path=\"url(#%s)\" stroke-linejoin=\"round\">\n", id);
}

void svg_frame_close(FILE *file, const frame *f) {
  fputs("</g>\n", file);
  rectangle(file, f, "fill=\"none\" stroke=\"#222\" stroke-width=\"1.2\"");
  draw_ticks(file, &f->x, tick_step(&f->x), f->y.start, 0, 1);
  svg_text(file, (f->x.start + f->x.end) / 2, f->y.start + 52,
           "text-anchor=\"middle\" font-size=\"18\"", f->x.label);
  svg_vertical_axis(file, &f->y, f->x.start, -1, tick_step(&f->y));
}

/* Which atoms a rank holds for a CV of many atoms, and how it hears of those of other ranks. */
#include "backend/real_double.h"

#include <string.h>

#include "cv/shell_host.h"
#include "kernel/shell_pair.h"

static void add_slot(shell_host *h, int number, int index) {
  h->list.is_built &= h->numbers[h->count] == number;
  h->numbers[h->count] = number;
  h->indices[h->count] = index;
  h->slots[number] = h->count++;
}

void shell_host_locate(shell_host *h, const fesfm_locals *locals, const held_atom *held, int owned,
                       int count) {
  const shell_layout *shell = &h->c->shell;
  const int first = h->c->first, has_pairs = shell->form != SHELL_PRESENCE,
            before[] = {h->centres, h->count};
  for (int i = 0; i < h->count; i++) h->slots[h->numbers[i]] = -1;
  h->count = 0;
  h->locals = *locals;
  h->by_ghosts = k_shell_reach(shell) <= locals->reach;
  for (int k = 0; k < owned; k++)
    if (held[k].entry - first < shell->first_end)
      add_slot(h, held[k].entry - first, held[k].atom->local);
  h->centres = h->count;
  for (int k = 0; k < owned && has_pairs; k++)
    if (held[k].entry - first >= shell->first_end)
      add_slot(h, held[k].entry - first, held[k].atom->local);
  h->owned = h->count;
  for (int k = owned; k < count && has_pairs && h->by_ghosts; k++)
    if (held[k].entry - first >= shell->second_start)
      add_slot(h, held[k].entry - first, held[k].atom->local);
  for (int k = shell->second_start; k < h->c->count && has_pairs && !h->by_ghosts; k++)
    if (h->slots[k] < 0) add_slot(h, k, -1);
  h->list.is_built &= before[0] == h->centres && before[1] == h->count;
}

/* -1 for an atom that no other rank wants. */
static ptrdiff_t row_in_message(const shell_host *h, int slot) {
  const int second = h->numbers[slot] - h->c->shell.second_start;
  return second < 0 ? -1 : h->by_ghosts ? h->indices[slot] : second;
}

void shell_host_exchange(shell_host *h, double *rows, int stride, int width, int reverse) {
  if (h->ranks.ranks == 1) return;
  const size_t size = (size_t)width * (h->c->count - h->c->shell.second_start);
  double *message = h->by_ghosts ? h->locals.rows(h->locals.context, width)
                                 : memset(h->message, 0, size * sizeof *rows);
  for (int i = reverse ? h->owned : 0; i < (reverse ? h->count : h->owned); i++)
    for (ptrdiff_t k = 0, row = row_in_message(h, i); k < width && row >= 0; k++)
      message[row * width + k] = rows[(size_t)i * stride + k];
  if (h->by_ghosts) h->locals.exchange(h->locals.context, reverse);
  else comm_sum(&h->ranks, message, size);
  for (int i = reverse ? 0 : h->owned; i < (reverse ? h->owned : h->count); i++)
    for (ptrdiff_t k = 0, row = row_in_message(h, i); k < width && row >= 0; k++)
      rows[(size_t)i * stride + k] =
          message[row * width + k] + (reverse ? rows[(size_t)i * stride + k] : 0);
}

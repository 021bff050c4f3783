"""Vectors as other programs save and print them."""

import io


def saved(save, *arrays, **options):
    file = io.BytesIO()
    save(file, *arrays, **options)
    return file.getvalue()


def r_print(values, width=6):
    cells = [f'"{value}"' if isinstance(value, str) else str(value) for value in values]
    starts = range(0, len(cells), width)
    return "".join(f"{f'[{k + 1}]':>4} {' '.join(cells[k : k + width])}\n" for k in starts)


def matlab(values, width=6):
    text = "\nx =\n\n"
    for k in range(0, len(values), width):
        last = min(k + width, len(values))
        if len(values) > width:
            text += (
                f"  Column {last}\n\n" if last == k + 1 else f"  Columns {k + 1} through {last}\n\n"
            )
        text += "".join(f"{value:>8}" for value in values[k:last]) + "\n\n"
    return text

//! Colours, and fitting them to a terminal that has only 256.

use std::sync::LazyLock;

use machines::Rgb;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Style};

static HAS_ALL_COLOURS: LazyLock<bool> = LazyLock::new(|| {
    cfg!(windows) || std::env::var("COLORTERM").is_ok_and(|value| value == "truecolor" || value == "24bit")
});

pub const fn of([red, green, blue]: Rgb) -> Color {
    Color::Rgb(red, green, blue)
}

pub const fn style(foreground: Rgb, background: Rgb) -> Style {
    Style::new().fg(of(foreground)).bg(of(background))
}

/// Replaces each colour by the nearest that the terminal is known to have.
pub fn fit(buffer: &mut Buffer) {
    if *HAS_ALL_COLOURS {
        return;
    }
    let mut last = [(Color::Reset, Color::Reset); 2];
    for cell in &mut buffer.content {
        for (colour, (wanted, given)) in [&mut cell.fg, &mut cell.bg].into_iter().zip(&mut last) {
            if let Color::Rgb(red, green, blue) = *colour {
                if colour != wanted {
                    (*wanted, *given) = (*colour, Color::Indexed(nearest([red, green, blue])));
                }
                *colour = *given;
            }
        }
    }
}

/// The nearest colour of xterm's 6 × 6 × 6 cube and its ramp of 24 greys.
fn nearest(colour: Rgb) -> u8 {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    let distance = |other: Rgb| (0..3).map(|i| u32::from(colour[i].abs_diff(other[i])).pow(2)).sum::<u32>();
    let steps =
        colour.map(|part| (0..6).min_by_key(|&step| LEVELS[usize::from(step)].abs_diff(part)).unwrap_or(0u8));
    let mean = colour.iter().map(|&part| u16::from(part)).sum::<u16>() / 3;
    let grey = (mean.saturating_sub(3) / 10).min(23) as u8;
    if distance([8 + 10 * grey; 3]) < distance(steps.map(|step| LEVELS[usize::from(step)])) {
        232 + grey
    } else {
        16 + 36 * steps[0] + 6 * steps[1] + steps[2]
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn colours_fall_on_the_cube_and_greys_on_the_ramp() {
        assert_eq!(
            [[0, 0, 0], [255, 85, 85], [48, 48, 50], [255, 255, 255]].map(super::nearest),
            [16, 203, 236, 231]
        );
    }
}

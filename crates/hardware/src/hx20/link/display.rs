//! The display controller's functions. Most are the screen functions of `$FF5E`, done on the display.

use media::link::function::screen;

use crate::hx20::{Board, GraphicsScreen, TextScreen};

const DONE: u8 = 0;
const REFUSED: u8 = 0xFF;

impl Board {
    /// Gives the reply's data, for a function that has a reply.
    pub(super) fn serve_display(&mut self, function: u8, data: &[u8]) -> Option<Vec<u8>> {
        let arguments: [u8; 9] = std::array::from_fn(|index| data.get(index).copied().unwrap_or(0));
        let [first, second, third, ..] = arguments;
        let reply = match function {
            screen::SELECT_DEVICE => vec![DONE],
            screen::INITIALIZE => {
                self.initialize_display();
                vec![DONE]
            }
            screen::SET_MODE => vec![self.set_mode(first, second, third)],
            screen::SET_COLOUR_SET => {
                let _ = self.on_display(|board| board.set_colour_set(first));
                return None;
            }
            screen::CLEAR_GRAPHICS => {
                self.with_background(first, |board| board.on_display(Self::clear_graphics));
                return None;
            }
            screen::FIRST_COMMAND.. => {
                self.on_display(|board| board.screen_command(function, arguments));
                return None;
            }
            _ => self.on_display(|board| board.screen_query(function, arguments)).unwrap_or(vec![REFUSED]),
        };
        Some(if function == screen::READ_CELLS { filled(reply, third) } else { reply })
    }

    fn set_mode(&mut self, text: u8, graphics: u8, background: u8) -> u8 {
        let text = if text == 0 { TextScreen::Lcd } else { TextScreen::Display };
        let graphics = match graphics {
            0 => GraphicsScreen::Lcd,
            1 => GraphicsScreen::FourColours,
            2 => GraphicsScreen::TwoColours,
            _ => return REFUSED,
        };
        self.with_background(background, |board| board.set_display_mode(text, graphics));
        DONE
    }

    /// The packet's colour must not become that of `COLOR`, which a real HX-20 keeps for itself.
    fn with_background(&mut self, colour: u8, work: impl FnOnce(&mut Self)) {
        let own = self.on_display(|board| board.default_colour(false));
        self.set_colours(None, Some(colour));
        work(self);
        self.set_colours(None, Some(own));
    }
}

/// The HX-20 counts on as many cells as it asked for, and a reply cannot be empty.
fn filled(mut cells: Vec<u8>, count: u8) -> Vec<u8> {
    cells.resize(count.max(1).into(), b' ');
    cells
}

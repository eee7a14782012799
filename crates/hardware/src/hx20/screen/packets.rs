//! The display as packets on the link drive it, whichever screens `SCREEN` has chosen.

use super::display::Display;
use super::text::Modes;
use super::{GraphicsScreen, Screens, TextScreen};
use crate::hx20::Board;

/// What packets have set. It holds until the next `SCREEN` that uses the display.
#[derive(Debug, Clone, Copy)]
pub(super) struct PacketMode {
    text: TextScreen,
    graphics: GraphicsScreen,
    modes: Modes,
}

impl Screens {
    /// What the display shows, which packets can make differ from what is sent to it.
    pub(super) fn shown(&self) -> (TextScreen, GraphicsScreen) {
        self.packet_mode.map_or((self.text_screen, self.graphics_screen), |mode| (mode.text, mode.graphics))
    }

    /// The display's cursor and lock.
    pub(super) fn display_modes(&self) -> Modes {
        match self.packet_mode {
            Some(mode) if self.text_screen == TextScreen::Lcd => mode.modes,
            _ => self.now,
        }
    }

    /// A display that is not in use shows text as soon as it is spoken to.
    fn present_mode(&self) -> PacketMode {
        let (text, graphics) = match self.shown() {
            (TextScreen::Lcd, GraphicsScreen::Lcd) if self.packet_mode.is_none() => {
                (TextScreen::Display, GraphicsScreen::Lcd)
            }
            shown => shown,
        };
        PacketMode { text, graphics, modes: self.display_modes() }
    }
}

impl Board {
    /// Makes the display as it is when switched on.
    pub(in crate::hx20) fn initialize_display(&mut self) {
        (self.screens.display, self.screens.packet_mode) = (Some(Display::new()), None);
        self.screens.packet_mode = Some(self.screens.present_mode());
    }

    /// As `SCREEN`, but the machine's own text and graphics go where they did.
    pub(in crate::hx20) fn set_display_mode(&mut self, text: TextScreen, graphics: GraphicsScreen) {
        let (own, mode) = (self.selected_screens(), self.screens.present_mode());
        self.screens.graphics_screen = mode.graphics;
        let _ = self.select_screens(text, graphics);
        (self.screens.text_screen, self.screens.graphics_screen) = own;
        self.screens.packet_mode = Some(PacketMode { text, graphics, ..mode });
    }

    /// Does `work` with text and graphics going to the display.
    pub(in crate::hx20) fn on_display<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (own, mode) = (self.selected_screens(), self.screens.present_mode());
        let own_modes = (self.screens.now, self.screens.chosen);
        // The display knows its own resolution.
        (self.screens.text_screen, self.screens.graphics_screen) =
            (TextScreen::Display, GraphicsScreen::TwoColours);
        self.screens.now = mode.modes;
        let result = work(self);
        self.screens.packet_mode = Some(PacketMode { modes: self.screens.now, ..mode });
        (self.screens.text_screen, self.screens.graphics_screen) = own;
        if self.screens.text_screen == TextScreen::Lcd {
            (self.screens.now, self.screens.chosen) = own_modes;
        }
        result
    }
}

//! A real HX-20's display in a window.

use std::num::NonZeroU32;
use std::rc::Rc;

use anyhow::{Context, Result, anyhow};
use frontend::Ending;
use frontend::scene::with_cursor;
use frontend::theme::{ACCENT, FAINT, LABEL, PANEL};
use softbuffer::{SoftBufferError, Surface};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Window, WindowId};

use super::canvas::{Area, Canvas};
use super::font::{Font, TextStyle};
use super::painter::Painter;
use super::{NO_WINDOW, open_display};
use crate::front::served::{DISPLAY_IS_OFF, Served};
use crate::host::link_server::Message;

/// Three times the display's 256 × 192, with its bezel and the status line.
const SIZE: LogicalSize<u32> = LogicalSize::new(848, 680);
/// The window's height in units, by which the bezel and the status line are measured.
const UNITS_DOWN: i32 = 113;

pub fn show(served: Served) -> Result<Ending> {
    let event_loop = open_display().context(NO_WINDOW)?;
    // The waiting is done on the port.
    event_loop.set_control_flow(ControlFlow::Poll);
    let mut app = App { served, view: None, has_control_key: false, ending: Ok(Ending::Quit) };
    event_loop.run_app(&mut app).context("the display has gone")?;
    app.ending
}

struct App<'a> {
    served: Served<'a>,
    view: Option<View>,
    has_control_key: bool,
    ending: Result<Ending>,
}

impl App<'_> {
    fn end(&mut self, event_loop: &ActiveEventLoop, ending: Result<Ending>) {
        self.ending = ending;
        event_loop.exit();
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        match View::open(event_loop) {
            Ok(view) => self.view = Some(view),
            Err(error) => self.end(event_loop, Err(error.context(NO_WINDOW))),
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(view) = &mut self.view else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::ModifiersChanged(modifiers) => {
                self.has_control_key = modifiers.state().control_key()
            }
            WindowEvent::KeyboardInput { event, .. } if self.has_control_key && event.logical_key == "q" => {
                event_loop.exit()
            }
            WindowEvent::Resized(_) => view.window.request_redraw(),
            WindowEvent::RedrawRequested => {
                if let Err(error) = view.present(&self.served) {
                    self.end(event_loop, Err(anyhow!("cannot draw the window: {error}")));
                }
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if self.served.is_interrupted() {
            self.end(event_loop, Ok(Ending::Interrupted));
        } else if self.served.advance()
            && let Some(view) = &self.view
        {
            view.window.request_redraw();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.view = None;
    }
}

struct View {
    surface: Surface<Rc<Window>, Rc<Window>>,
    window: Rc<Window>,
    font: Font,
}

impl View {
    fn open(event_loop: &ActiveEventLoop) -> Result<Self> {
        let attributes =
            Window::default_attributes().with_title("HX-20 display - coldstart").with_inner_size(SIZE);
        let window = Rc::new(event_loop.create_window(attributes)?);
        let surface = softbuffer::Context::new(Rc::clone(&window))
            .and_then(|context| Surface::new(&context, Rc::clone(&window)))
            .map_err(|error| anyhow!("{error}"))?;
        Ok(Self { surface, window, font: Font::new()? })
    }

    fn present(&mut self, served: &Served) -> Result<(), SoftBufferError> {
        let size = self.window.inner_size();
        let (Some(width), Some(height)) = (NonZeroU32::new(size.width), NonZeroU32::new(size.height)) else {
            return Ok(());
        };
        self.surface.resize(width, height)?;
        let mut buffer = self.surface.buffer_mut()?;
        let canvas = Canvas { pixels: &mut buffer, width: size.width as i32, height: size.height as i32 };
        paint(Painter::new(canvas, &mut self.font, None), served);
        buffer.present()
    }
}

fn paint(mut painter: Painter, served: &Served) {
    let whole = painter.canvas.area();
    let unit = (whole.height / UNITS_DOWN).max(2);
    let bar = Area { y: whole.height - 6 * unit, height: 6 * unit, ..whole };
    let room = Area { height: bar.y, ..whole }.grown(-4 * unit);
    let style = TextStyle { size: 3 * unit, colour: LABEL };
    painter.canvas.fill(whole, PANEL);
    match (&served.view.picture, &served.view.text) {
        (Some(picture), text) => {
            let picture = text.iter().fold(picture.clone(), |picture, text| with_cursor(picture, text, 0));
            let (across, down) = (picture.width as i32, picture.height() as i32);
            let fitting = room.height.min(room.width * down / across).max(1);
            // Whole multiples are sharp.
            let height = if fitting >= down { fitting / down * down } else { fitting };
            painter.monitor(&picture, room.middle((height * across / down).max(1), height), unit);
        }
        (None, _) => painter.font.centre(&mut painter.canvas, room, DISPLAY_IS_OFF, style),
    }
    // Standard error has the whole of each message.
    let (status, colour) = match served.messages.back() {
        Some(Message::Notice(notice)) => (frontend::harmless(notice), ACCENT),
        _ => (served.status(), FAINT),
    };
    painter.font.centre(&mut painter.canvas, bar, &status, TextStyle { colour, ..style });
}

//! The limits and choices in which dialects differ, as data.

use super::ArgType;

/// What `AND`, `OR` and `NOT` work on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Logic {
    /// The bits of integers; a relation that holds is -1.
    Bitwise,
    /// Zero or not; a relation that holds is 1.
    Boolean,
}

/// What the parameters of a `DEF FN` are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parameters {
    /// The program's own variables, saved and restored round the call.
    Shared,
    /// Names that only the definition sees.
    Local,
    /// The same, but `DEF` also makes variables of those names.
    Shadowing,
}

/// How `FOR` and `NEXT` belong together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Loops {
    /// A loop has its one `NEXT`, which steps the variable and then tests it.
    Paired,
    /// Any `NEXT` will do. It tests first, so the variable never passes the limit.
    Free,
}

/// What an error that is reported does to an `ON ERROR` handler that is running.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Handlers {
    /// It is still running, and `RESUME` goes where `CONT` would.
    Lasting,
    /// It has ended, and the next error is trapped again.
    EndedByError,
}

/// Bytes that the original keeps on its stack, which `FRE` and the onset of "out of memory" depend on.
#[derive(Debug, Clone, Copy, Default)]
pub struct StackUse {
    pub for_frame: usize,
    pub gosub_frame: usize,
    pub while_frame: usize,
    /// Inside the arguments of an `FN`, inside its body, and besides the value of each argument that has been read.
    pub call_argument: usize,
    pub function_call: usize,
    pub parameter: usize,
    /// While an `IF` condition, or an argument of a statement that has no figure of its own, is worked out.
    pub condition: usize,
    pub assignment: usize,
    pub print_item: usize,
    pub using_item: usize,
    pub loop_limit: usize,
    pub loop_step: usize,
    /// Besides the array's name, and for each subscript before this one.
    pub subscript: usize,
    pub earlier_subscript: usize,
    /// Inside brackets, or after a unary operator.
    pub bracket: usize,
    pub function_argument: usize,
    /// The same for `RND` and `USR`, which read their own brackets.
    pub own_brackets: usize,
    /// For the right operand of arithmetic, by the left one's type: integer, single, double.
    pub arithmetic: [usize; 3],
    pub logic: usize,
    pub power: usize,
    pub join: usize,
    pub text_relation: usize,
    /// For each argument of `LEFT$`, `RIGHT$` and `MID$`, of `STRING$`, and of `INSTR`.
    pub slice: [usize; 3],
    pub repeat: [usize; 2],
    pub search: [usize; 3],
}

impl StackUse {
    pub const NONE: Self = Self {
        for_frame: 0,
        gosub_frame: 0,
        while_frame: 0,
        call_argument: 0,
        function_call: 0,
        parameter: 0,
        condition: 0,
        assignment: 0,
        print_item: 0,
        using_item: 0,
        loop_limit: 0,
        loop_step: 0,
        subscript: 0,
        earlier_subscript: 0,
        bracket: 0,
        function_argument: 0,
        own_brackets: 0,
        arithmetic: [0; 3],
        logic: 0,
        power: 0,
        join: 0,
        text_relation: 0,
        slice: [0; 3],
        repeat: [0; 2],
        search: [0; 3],
    };
}

/// Free bytes without which the original reports "out of memory".
#[derive(Debug, Clone, Copy, Default)]
pub struct Reserves {
    /// At the deepest point of an expression.
    pub expression: usize,
    /// After a frame has been pushed, or a variable or array made.
    pub allocation: usize,
    /// After a line has been stored.
    pub line: usize,
}

/// A dialect's limits and choices.
#[derive(Debug, Clone, Copy)]
pub struct Rules {
    /// How many characters of a name count.
    pub name_length: usize,
    /// How many intermediate strings can be pending.
    pub temporaries: usize,
    /// How many bytes of frames, and how many `FN` calls, can be open, memory permitting.
    pub frames: usize,
    pub calls: usize,
    /// An array of more bytes than this is a bad subscript rather than too big for the memory.
    pub largest_array: usize,
    pub logic: Logic,
    pub loops: Loops,
    pub parameters: Parameters,
    pub handlers: Handlers,
    /// Whether a function may be defined a second time.
    pub redefinition: bool,
    /// Whether `ON ERROR` also catches the errors of typed statements.
    pub traps_direct_errors: bool,
    /// Whether `RESUME 0` is plain `RESUME`, rather than a jump to line 0.
    pub resume_zero_retries: bool,
    /// Whether a colon in `DATA` or a reply leads on to another item, as a comma does.
    pub colon_separates_items: bool,
    /// Whether checking the items for `A(I)` makes the simple variable `A`.
    pub checking_makes_variables: bool,
    /// Whether checking an item converts it too, so that an integer that overflows leaves all variables unchanged.
    pub checking_converts: bool,
    /// Whether a jump without a line number is a syntax error, rather than one to line 0.
    pub jumps_need_number: bool,
    /// Whether a `NEXT` that finds its variable's loop and then fails loses every frame.
    pub failed_next_drops_frames: bool,
    /// Whether `VARPTR` of an element may make the array, rather than being an illegal call when it does.
    pub varptr_makes_arrays: bool,
    /// Whether `PRINT USING` ends the line when it runs out of values, and may have none at all.
    pub unfilled_field_ends_line: bool,
    /// Whether `STR$` in a value of `PRINT USING` wipes the options of that value's field.
    pub str_resets_field: bool,
    /// Whether the number that `AUTO` offers comes back as part of the typed line.
    pub auto_reads_number: bool,
    /// Whether a minus sign before a string is passed over, rather than a type mismatch.
    pub negates_strings: bool,
    /// Whether a number typed alone may be that of no line, and leaves `.` as it is.
    pub deletes_absent_lines: bool,
    /// Whether, when a loop makes no pass, the later variables of its `NEXT` get its start value instead of a step.
    pub empty_loop_spoils_outer: bool,
    /// Whether `LSET` and `RSET` blank the variable before they copy, so that `LSET A$=A$` gives blanks.
    pub justifying_blanks_first: bool,
    /// Whether `RND(1)` starts a sequence afresh, rather than giving its next number.
    pub rnd_argument_seeds: bool,
    /// Whether `FOR` reads as far as its `TO` before it refuses a variable of the wrong type.
    pub loop_type_checked_late: bool,
    /// Whether `PRINT USING` refuses a field with too many places before it looks at the value's type.
    pub field_checked_first: bool,
    /// Whether the `&` of `PRINT USING` takes string space for a copy, as the other string fields do.
    pub whole_field_copies: bool,
    /// The step of `AUTO n,` until an `AUTO` has given one.
    pub first_auto_step: u16,
    /// The arguments of `TAB` and `SPC`.
    pub tab: ArgType,
    pub spc: ArgType,
    /// The position of the `MID$` function as it is read. 0 is refused in any case, once all arguments are there.
    pub mid_position: ArgType,
    pub stack: StackUse,
    pub reserves: Reserves,
}

impl Rules {
    /// The value of a relation that holds.
    pub const fn truth(&self) -> i32 {
        match self.logic {
            Logic::Bitwise => -1,
            Logic::Boolean => 1,
        }
    }
}

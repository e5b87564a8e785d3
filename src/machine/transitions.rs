//! Two macros for writing a machine's rules as its paper's figure lists them.

/// Declares an enum with one variant for each rule, and the table that describes them.
///
/// Write `enum Name { Variant = Rule::plain(…), … }`. A rule's id is its place in the enum.
macro_rules! rules {
    ($(#[$doc:meta])* $vis:vis enum $name:ident { $($rule:ident = $row:expr),+ $(,)? }) => {
        $crate::machine::rules! { $(#[$doc])* $vis enum $name { $($rule),+ } $($rule = $row;)+ }
    };
    ($(#[$doc:meta])* $vis:vis enum $name:ident { $($listed:ident),+ } $($rule:ident = $row:expr;)+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $name { $($listed),+ }

        impl $name {
            #[inline]
            $vis fn table() -> &'static [Rule] {
                static TABLE: [Rule; [$($name::$listed),+].len()] = [$($name::$listed.row()),+];
                &TABLE
            }

            const fn row(self) -> Rule {
                match self { $(Self::$rule => $row),+ }
            }

            #[inline]
            $vis const fn id(self) -> $crate::machine::RuleId {
                $crate::machine::RuleId(self as u16)
            }

            /// The compiler turns this chain into nothing, which it cannot do with a table.
            #[inline(always)]
            $vis fn of(id: $crate::machine::RuleId) -> Self {
                $(if id == Self::$listed.id() { return Self::$listed; })+
                unreachable!("a move is only taken on the machine that offered it")
            }
        }

        impl From<$name> for $crate::machine::Move {
            #[inline]
            fn from(rule: $name) -> Self {
                Self::by(rule.id())
            }
        }
    };
}

/// Like `rules!`, with each rule's guard and effect beside its formal text:
///
/// ```text
/// enum Name { A, B, C }
/// for m: State, match m.mode, {
///     Mode::One => {
///         A = Rule::plain(…),
///         when (let Pattern = m.part()) if side_condition => { effect }
///
///         B = Rule::plain(…),
///         otherwise => { effect }
///     }
///     Mode::Two => {
///         C = Rule::plain(…),
///         always => { effect }
///     }
/// }
/// ```
///
/// Rules are offered in the order in which they are written. `otherwise` holds when no earlier rule
/// of its mode was offered. An effect may refuse with `?`, before it has changed anything.
macro_rules! transitions {
    (@holds otherwise $any:ident) => { !$any };
    (@holds when $any:ident) => { true };
    (@holds always $any:ident) => { true };
    (
        $(#[$doc:meta])* $vis:vis enum $name:ident { $($listed:ident),+ $(,)? }
        for $m:ident: $state:ty, match $mode:expr, {
            $($section:pat => {$(
                $rule:ident = $row:expr,
                $word:ident $(($($pattern:tt)+))? $(if $condition:expr)? => $effect:block
            )*})+
        }
    ) => {
        $crate::machine::rules! { $(#[$doc])* $vis enum $name { $($listed),+ } $($($rule = $row;)*)+ }

        #[allow(dead_code, unused_variables, unused_assignments, irrefutable_let_patterns)]
        #[allow(clippy::nonminimal_bool, clippy::redundant_pattern_matching)]
        impl $name {
            /// Hands `take` each rule that applies and that the strategy `allows`, until it breaks.
            #[inline(always)]
            $vis fn each_applicable(
                $m: &$state,
                allows: impl Fn(Self) -> bool,
                mut take: impl FnMut(Self) -> std::ops::ControlFlow<()>,
            ) -> std::ops::ControlFlow<()> {
                let mut any = false;
                match $mode {
                    $($section => {$(
                        if $crate::machine::transitions!(@holds $word any)
                            $(&& $($pattern)+)? && allows(Self::$rule) $(&& $condition)?
                        {
                            any = true;
                            take(Self::$rule)?;
                        }
                    )*})+
                }
                std::ops::ControlFlow::Continue(())
            }

            /// The first rule that applies. On a deterministic machine it is the only one.
            #[inline(always)]
            $vis fn next($m: &$state) -> Option<Self> {
                let mut first: Option<Self> = None;
                let _ = Self::each_applicable($m, |_| true, |rule| {
                    first = Some(rule);
                    std::ops::ControlFlow::Break(())
                });
                first
            }

            /// Applies the first rule that `each_applicable` would give, with each guard tested only once.
            /// A rule that `may_wait` is put off in favour of any later one.
            #[inline(always)]
            $vis fn apply_first(
                $m: &mut $state,
                allows: impl Fn(Self) -> bool,
                may_wait: impl Fn(Self) -> bool,
            ) -> Result<Option<Self>, $crate::machine::TooBig> {
                let (mut any, mut waiting): (bool, Option<Self>) = (false, None);
                match $mode {
                    $($section => {$(
                        if $crate::machine::transitions!(@holds $word any)
                            $(&& $($pattern)+)? && allows(Self::$rule) $(&& $condition)?
                        {
                            if !may_wait(Self::$rule) {
                                $effect
                                return Ok(Some(Self::$rule));
                            }
                            (any, waiting) = (true, Some(Self::$rule));
                        }
                    )*})+
                }
                let Some(rule) = waiting else { return Ok(None) };
                rule.apply($m).map(|()| Some(rule))
            }

            /// The rules whose pattern matches, but whose side condition fails.
            $vis fn blocked($m: &$state) -> Vec<Self> {
                let mut blocked: Vec<Self> = Vec::new();
                match $mode {
                    $($section => {$(
                        if $($($pattern)+ &&)? !(true $(&& $condition)?) {
                            blocked.push(Self::$rule);
                        }
                    )*})+
                }
                blocked
            }

            /// The rule must apply.
            #[inline(always)]
            $vis fn apply(self, $m: &mut $state) -> Result<(), $crate::machine::TooBig> {
                match self {
                    $($(Self::$rule => if $($($pattern)+ &&)? true $effect,)*)+
                }
                Ok(())
            }
        }
    };
}

pub(super) use {rules, transitions};

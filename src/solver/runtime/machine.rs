//! What the solver asks of the processor: its vector unit, its caches and its handling of
//! subnormals.

use super::lanes::Vector;

/// The best instruction set that the machine has. `FDTD_SCRIPT_SIMD=avx2` leaves AVX-512 unused.
pub(crate) fn instruction_set() -> pulp::Arch {
    #[cfg(target_arch = "x86_64")]
    if std::env::var_os("FDTD_SCRIPT_SIMD").is_some_and(|name| name == "avx2") {
        return pulp::x86::V3::try_new().map_or(pulp::Arch::Scalar, pulp::Arch::V3);
    }
    pulp::Arch::new()
}

/// The size of a core's second-level cache, or a usual one where the system does not tell.
pub(super) fn cache_bytes() -> usize {
    let size = std::fs::read_to_string("/sys/devices/system/cpu/cpu0/cache/index2/size").ok();
    size.and_then(|text| text.trim().strip_suffix('K')?.parse::<usize>().ok()).unwrap_or(1024)
        * 1024
}

/// Asks for a vector to be brought from memory into the second-level cache.
#[inline(always)]
pub(super) fn prefetch(vector: *const Vector) {
    // SAFETY: a prefetch is a hint. It reads nothing that the program can see, and cannot fault.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        std::arch::asm!("prefetcht1 [{}]", in(reg) vector, options(nostack, readonly, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("prfm pldl2keep, [{}]", in(reg) vector, options(nostack, readonly, preserves_flags));
    }
}

/// While this lives, the thread treats subnormal numbers as zero. The front and the tail of a pulse
/// are full of them, and some processors take a hundred times longer over each.
///
/// Rust leaves it undefined to run its code with these flags changed: the compiler assumes the default ones when it folds
/// constants or moves arithmetic. We accept that, since Rust offers no other way, and all that such a change can do here is to
/// flush a value under 10⁻³⁷ or leave it. No address depends on a field value, and tests compare the kernel with a plain solver.
pub(crate) struct FlushSubnormals(u64);

impl FlushSubnormals {
    /// Flush-to-zero and denormals-are-zero in MXCSR, or flush-to-zero in FPCR.
    const BITS: u64 = if cfg!(target_arch = "x86_64") { 0x8040 } else { 1 << 24 };

    pub fn new() -> Self {
        let saved = float_control(None);
        float_control(Some(saved | Self::BITS));
        Self(saved)
    }
}

impl Drop for FlushSubnormals {
    fn drop(&mut self) {
        float_control(Some(self.0));
    }
}

/// Sets the floating-point control register if `new` is given, and returns its value.
#[cfg(target_arch = "x86_64")]
fn float_control(new: Option<u64>) -> u64 {
    let mut word = new.unwrap_or(0) as u32;
    // SAFETY: the instructions touch only `word` and MXCSR, which the caller restores. See `FlushSubnormals` for what that means.
    unsafe {
        match new {
            Some(_) => std::arch::asm!("ldmxcsr [{}]", in(reg) &word, options(nostack)),
            None => std::arch::asm!("stmxcsr [{}]", in(reg) &mut word, options(nostack)),
        }
    }
    word.into()
}

#[cfg(target_arch = "aarch64")]
fn float_control(new: Option<u64>) -> u64 {
    let mut word = new.unwrap_or(0);
    // SAFETY: as on x86-64, with FPCR in place of MXCSR.
    unsafe {
        match new {
            Some(_) => std::arch::asm!("msr fpcr, {}", in(reg) word, options(nostack)),
            None => std::arch::asm!("mrs {}, fpcr", out(reg) word, options(nostack)),
        }
    }
    word
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
fn float_control(new: Option<u64>) -> u64 {
    new.unwrap_or(0)
}

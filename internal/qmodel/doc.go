// Package qmodel spreads picks of Q over a survey with the velocity field as a guide,
// after Wang, Liu, Zhang and Zhao, "Building a heterogeneous Q model: an approach using
// surface reflection data".
//
// A [Law] q = alpha v^beta is fitted to the picks (eqs. 12 and 13). What it leaves
// unexplained at each place is a [Correction] (eq. 14), which is interpolated between
// places and multiplies the law (eq. 15). The paper's coefficient m multiplies Q; ours is
// 1/m and multiplies 1/Q, because losses add and Q does not.
package qmodel
